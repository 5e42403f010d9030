#include "parallel/activity.hpp"

#include <array>

namespace cleave {
namespace {

struct Clocks {
  std::array<double, 2> seconds{};
  int depth = 0;
};

Clocks& clocks() {
  thread_local Clocks all;
  return all;
}

}  // namespace

double seconds_so_far(Activity activity) {
  return clocks().seconds[static_cast<std::size_t>(activity)];
}

Timed::Timed(Activity activity) : activity_(activity) {
  if (clocks().depth++ == 0) start_ = std::chrono::steady_clock::now();
}

Timed::~Timed() {
  if (--clocks().depth > 0) return;
  clocks().seconds[static_cast<std::size_t>(activity_)] +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

}  // namespace cleave
