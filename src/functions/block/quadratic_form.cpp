#include <algorithm>
#include <utility>

#include "cleave/functions.hpp"
#include "functions/block/decompositions.hpp"
#include "functions/block/quadratic.hpp"
#include "functions/matrices.hpp"
#include "functions/refused.hpp"
#include "functions/rounding.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/entries.hpp"

namespace cleave::functions {

FunctionPtr quadratic_form(const Matrix& p, const Parameter& q) {
  return deferring_errors([&] {
    const Index size = column_count(p);
    check_symmetric("P", p);
    check_parameter("q", q, size, Rule::finite);
    Decomposition parts = eigendecomposition(kernels::to_dense(p));
    check_semidefinite("P", parts.values);

    const Index rank = numerical_rank(parts.values, size);
    parts.values.resize(rank);
    Subspace axes(std::move(parts.right), rank);
    const Numbers linear = spelled_out(q, size);
    Numbers slope = axes.coordinates(linear);
    Numbers flat_slope = linear;
    axes.remove_from(flat_slope);
    // A slope left by rounding would make the function unbounded below.
    if (negligible(norm(flat_slope), norm(linear))) std::ranges::fill(flat_slope, 0);

    return quadratic("P", {.axes = std::move(axes),
                           .curvature = std::move(parts.values),
                           .center = Numbers(rank),
                           .slope = std::move(slope),
                           .flat_slope = std::move(flat_slope)});
  });
}

}  // namespace cleave::functions
