#pragma once

#include <chrono>

#include "parallel/activity.hpp"
#include "parallel/communicator.hpp"

namespace cleave {

/// The time and the traffic of this rank since it was made.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return elapsed().seconds; }
  [[nodiscard]] double seconds(Activity activity) const {
    return activity == Activity::kernels ? elapsed().kernels : elapsed().waiting;
  }
  [[nodiscard]] Traffic traffic() const { return elapsed().traffic; }

  /// Leaves out all that happens until `resume`.
  void pause() { held_ = elapsed(); }
  void resume() { start_ = Reading::now() - held_; }
  /// While paused.
  void forget_traffic() { held_.traffic = {}; }

 private:
  struct Reading {
    double seconds = 0;
    double kernels = 0;
    double waiting = 0;
    Traffic traffic;

    static Reading now() {
      return {std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
                  .count(),
              seconds_so_far(Activity::kernels), seconds_so_far(Activity::waiting),
              traffic_so_far()};
    }
    Reading operator-(const Reading& other) const {
      return {seconds - other.seconds,
              kernels - other.kernels,
              waiting - other.waiting,
              {traffic.calls - other.traffic.calls, traffic.bytes - other.traffic.bytes}};
    }
  };

  [[nodiscard]] Reading elapsed() const { return Reading::now() - start_; }

  Reading start_ = Reading::now();
  Reading held_;
};

}  // namespace cleave
