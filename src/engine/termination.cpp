#include "engine/termination.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {

void TerminationState::record(const Assessment& latest) {
  assessment = latest;
  if (latest.error < 0.9 * improved_to) {
    improved_to = latest.error;
    improved_at = iterations;
  }
}

std::optional<Status> reason_to_stop(const TerminationState& state, const Options& options,
                                     Index cost) {
  if (state.signalled) return Status::interrupted;
  if (state.assessment.verdict) return state.assessment.verdict;
  if (std::isnan(state.assessment.error)) return Status::numerical_error;
  if (state.interrupted) return Status::interrupted;
  if (state.out_of_time) return Status::time_limit;
  if (options.max_iterations && state.iterations >= *options.max_iterations) {
    return Status::iteration_limit;
  }
  const Index patience = std::clamp<Index>(10'000'000'000 / (cost + 1), 3'000, 300'000);
  if (state.iterations > 4 * state.improved_at + patience) return Status::numerical_error;
  return {};
}

Index next_check(Index iterations) {
  // A check costs up to six iterations, and on average half an interval is wasted at the end.
  // The sum of the two is least for an interval of about 4 sqrt(iterations).
  const auto interval = static_cast<Index>(4 * std::sqrt(static_cast<double>(iterations)));
  return iterations + std::max<Index>(interval, 8);
}

}  // namespace cleave
