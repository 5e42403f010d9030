#include "engine/termination.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {
namespace {

/// An error that has not fallen to this share of its last mark is no progress.
constexpr double progress_share = 0.9;
/// A run has stalled once it is this many times as long as at its last progress, plus its patience.
constexpr Index stall_factor = 4;
/// The patience in multiplications, about ten seconds of one core, and its bounds in iterations.
constexpr Index patient_work = 10'000'000'000;
constexpr Index least_patience = 3'000;
constexpr Index most_patience = 300'000;
/// A check costs several iterations, so they are never closer than this.
constexpr Index least_check_interval = 8;

}  // namespace

void TerminationState::record(const Assessment& latest) {
  assessment = latest;
  if (latest.error < progress_share * improved_to) {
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
  const Index patience =
      std::clamp<Index>(patient_work / (cost + 1), least_patience, most_patience);
  if (state.iterations > stall_factor * state.improved_at + patience)
    return Status::numerical_error;
  return {};
}

Index next_check(Index iterations) {
  // A check costs up to six iterations, and on average half an interval is wasted at the end.
  // The sum of the two is least for an interval of about 4 sqrt(iterations).
  const auto interval = static_cast<Index>(4 * std::sqrt(static_cast<double>(iterations)));
  return iterations + std::max<Index>(interval, least_check_interval);
}

}  // namespace cleave
