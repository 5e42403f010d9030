#include <utility>

#include "cleave/functions.hpp"
#include "functions/block/quadratic.hpp"
#include "functions/matrices.hpp"
#include "functions/refused.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/entries.hpp"

namespace cleave::functions {

FunctionPtr least_squares(const Matrix& m, const Parameter& b) {
  return deferring_errors([&] {
    check_matrix("M", m);
    check_per_row("b", b, row_count(m), Rule::finite);
    LinearSystem system = analyse_system(kernels::to_dense(m), spelled_out(b, row_count(m)));

    Numbers curvature = system.singular_values;
    for (double& x : curvature) x *= x;
    return quadratic("M", {.axes = std::move(system.row_space),
                           .curvature = std::move(curvature),
                           .center = std::move(system.solution),
                           .slope = Numbers(system.singular_values.size()),
                           .flat_slope = Numbers(column_count(m)),
                           .constant = system.residual * system.residual / 2});
  });
}

}  // namespace cleave::functions
