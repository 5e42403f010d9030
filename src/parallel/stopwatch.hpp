#pragma once

#include <chrono>
#include <utility>

#include "parallel/communicator.hpp"

namespace cleave {

/// The time and the traffic of this rank since it was made.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  [[nodiscard]] Traffic traffic() const {
    return {traffic_so_far().calls - before_.calls, traffic_so_far().bytes - before_.bytes};
  }

  /// Leaves out all that happens until `resume`.
  void pause() { paused_at_ = {std::chrono::steady_clock::now(), traffic_so_far()}; }
  void resume() {
    start_ += std::chrono::steady_clock::now() - paused_at_.first;
    before_.calls += traffic_so_far().calls - paused_at_.second.calls;
    before_.bytes += traffic_so_far().bytes - paused_at_.second.bytes;
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Traffic before_ = traffic_so_far();
  std::pair<std::chrono::steady_clock::time_point, Traffic> paused_at_;
};

}  // namespace cleave
