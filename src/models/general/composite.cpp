#include <cmath>

#include "cleave/operators.hpp"
#include "cleave/solve.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave {

Result solve(const Composite& composite, const Options& options) {
  const Communicator communicator(composite.communicator);
  agree(communicator, [&] {
    if (!composite.b) throw InputError("the composite problem has no operator");
  });
  const Partition rows = Partition::of_sizes(communicator, composite.b->rows());
  const Range own = rows.part(communicator.rank());

  // x - B y = 0 in the paper; the sign of a row changes only that of its multiplier.
  Problem problem(composite.communicator, rows.total());
  problem.add_block("x", composite.f, operators::identity(own.size(), -1), own.begin);
  problem.add_operator(problem.add_shared_block("y", composite.g, composite.b->columns()),
                       composite.b, own.begin);
  Result result = solve(problem, options);

  const ConstSpan y = result.blocks.at("y");
  Array<double> x(own.size(), 0.0);
  const double objective = communicator.sum(agree(communicator, [&] {
    composite.b->apply(y, x);
    return (x.empty() ? 0 : composite.f->value(x)) +
           (communicator.is_root() ? composite.g->value(y) : 0);
  }));
  if (std::isfinite(objective)) {
    result.summary.quality.objective = objective;
    result.blocks.at("x") = std::move(x);
  }
  return result;
}

}  // namespace cleave
