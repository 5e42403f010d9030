#include "engine/timing.hpp"

namespace cleave {
namespace {

/// Collective.
Breakdown break_down(const Communicator& communicator, const Stopwatch& stopwatch) {
  const double kernels = stopwatch.seconds(Activity::kernels);
  const double waiting = stopwatch.seconds(Activity::waiting);
  const double busy = stopwatch.seconds() - waiting;
  const auto spread = [&](double seconds) {
    return Breakdown::Spread{communicator.min(seconds),
                             communicator.sum(seconds) / communicator.size(),
                             communicator.max(seconds)};
  };
  const Breakdown::Spread of_busy = spread(busy);
  return {spread(kernels), spread(waiting), spread(busy - kernels),
          of_busy.mean > 0 ? of_busy.most / of_busy.mean : 1};
}

}  // namespace

void stamp(const Communicator& communicator, const Stopwatch& stopwatch, Summary& summary) {
  summary.seconds.solve = summary.seconds.total = stopwatch.seconds();
  summary.collectives = stopwatch.traffic();
  summary.breakdown = break_down(communicator, stopwatch);
  communicator.broadcast(summary.seconds);
  communicator.broadcast(summary.collectives);
  communicator.broadcast_sequence(summary.history);
  std::vector<double> of_phases(summary.phases.size());
  std::ranges::transform(summary.phases, of_phases.begin(), &Phase::seconds);
  communicator.broadcast_sequence(of_phases);
  for (std::size_t k = 0; k < of_phases.size(); ++k) summary.phases[k].seconds = of_phases[k];
}

}  // namespace cleave
