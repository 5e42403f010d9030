#pragma once

#include <chrono>

namespace cleave {

/// What this process spends its time on, as far as it is measured.
enum class Activity { kernels, waiting };

/// The seconds of an activity so far. Subtract two readings to measure a phase.
[[nodiscard]] double seconds_so_far(Activity activity);

/// Counts its own lifetime towards an activity, unless an outer one is counting already.
class Timed {
 public:
  explicit Timed(Activity activity);
  ~Timed();
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

 private:
  Activity activity_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace cleave
