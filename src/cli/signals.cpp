#include "cli/signals.hpp"

#include <atomic>
#include <csignal>

namespace cleave::cli {
namespace {

// Any thread may take the signal, MPI's own included.
std::atomic<bool> stop_signal = false;
static_assert(std::atomic<bool>::is_always_lock_free);

void catch_signal(int number, unsigned flags) {
  struct sigaction action{};
  action.sa_handler = [](int /*number*/) { stop_signal = true; };
  action.sa_flags = static_cast<int>(SA_RESTART | flags);
  sigemptyset(&action.sa_mask);
  sigaction(number, &action, nullptr);
}

}  // namespace

void catch_stop_signal() { catch_signal(SIGUSR1, 0); }

void catch_ending_signals() {
  catch_signal(SIGTERM, 0);
  catch_signal(SIGINT, SA_RESETHAND);
}

bool has_stop_signal() { return stop_signal; }

}  // namespace cleave::cli
