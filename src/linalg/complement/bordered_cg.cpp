#include "linalg/complement/bordered_cg.hpp"

#include <cmath>

#include "kernels/spans.hpp"
#include "linalg/conjugate_gradients.hpp"
#include "linalg/shifted_cholesky.hpp"

namespace cleave::linalg {
namespace {

/// A fair preconditioner needs tens of steps. Past this, the caller's next step does more good.
constexpr Index bordered_step_limit = 1000;

}  // namespace

void BorderedCg::add_diagonal(ConstSpan d) {
  const Index width = complement_.shape.border;
  const auto mend = [&, is_root = communicator().is_root()](Index a, Index b, double& entry) {
    const bool is_held = d[a] == infinity || d[b] == infinity;
    if (is_held) entry = 0;
    if (a == b && is_root) entry += is_held ? 1 : d[a];
  };
  for (Index a = 0; a < complement_.shape.order(); ++a) {
    for (Index b = 0; b < std::min(a + 1, width); ++b) mend(a, b, complement_.border.row(a)[b]);
  }
  SparseMatrix& core = complement_.core;
  for (Index a = 0; a < core.rows; ++a) {
    for (Index k = core.starts[a]; k < core.starts[a + 1]; ++k)
      mend(width + a, width + core.indices[k], core.values[k]);
  }
}

void BorderedCg::multiply_own(ConstSpan x, Span image) const {
  const Index width = complement_.shape.border;
  std::ranges::fill(image, 0);
  for (Index a = 0; a < complement_.shape.order(); ++a) {
    const ConstSpan line = complement_.border.row(a).first(std::min(a, width));
    image[a] += dot(line, x) + (a < width ? complement_.border.row(a)[a] * x[a] : 0);
    add_scaled(x[a], line, image);
  }
  const SparseMatrix& core = complement_.core;
  const double* in = x.data() + width;
  double* out = image.data() + width;
  for (Index a = 0; a < core.rows; ++a) {
    const Index diagonal = core.starts[a + 1] - 1;
    const double own = in[a];
    double total = core.values[diagonal] * own;
    for (Index k = core.starts[a]; k < diagonal; ++k) {
      total += core.values[k] * in[core.indices[k]];
      out[core.indices[k]] += core.values[k] * own;
    }
    out[a] += total;
  }
}

void BorderedCg::factor_border() {
  const Index width = complement_.shape.border;
  const Index order = complement_.shape.order();
  directions_ = {width, order, Array<double>(width * order, 0.0)};
  for (Index a = width; a < order; ++a) {
    for (Index b = 0; b < width; ++b) directions_.row(b)[a] = -complement_.border.row(a)[b];
  }
  communicator().sum_each(directions_.values);
  for (Index b = 0; b < width; ++b) {
    directions_.row(b)[b] = 1;
    solve_core(directions_.row(b).subspan(width));
  }
  coarse_ = {width, width, Array<double>(width * width, 0.0)};
  Array<double> image(order);
  for (Index b = 0; b < width; ++b) {
    multiply_own(directions_.row(b), image);
    for (Index c = b; c < width; ++c) coarse_.row(b)[c] = dot(directions_.row(c), image);
  }
  communicator().sum_each(coarse_.values);
  if (width > 0) factorise_with_shift(coarse_);
}

void BorderedCg::factor_complement(ConstSpan d) {
  add_diagonal(d);
  prepare_core(complement_.core);
  factor_border();
}

void BorderedCg::precondition(ConstSpan r, Span z) {
  const Index width = complement_.shape.border;
  std::ranges::copy(r, z.begin());
  std::ranges::fill(z.first(width), 0);
  solve_core(z.subspan(width));
  std::vector<double> coarse(width);
  for (Index b = 0; b < width; ++b) coarse[b] = dot(directions_.row(b), r);
  if (width > 0) solve_with_upper(coarse_, coarse);
  for (Index b = 0; b < width; ++b) add_scaled(coarse[b], directions_.row(b), z);
}

double BorderedCg::solve_complement(Span r, double tolerance) {
  // Unlike processors may round differently, so rank 0's numbers decide.
  const auto agreed = [this](double value) {
    communicator().broadcast(value);
    return value;
  };
  Array<double> residual(r.begin(), r.end());
  std::ranges::fill(r, 0);
  const ConjugateGradients method{
      .multiply =
          [&](ConstSpan x, Span image) {
            multiply_own(x, image);
            communicator().sum_each(image);
            return agreed(dot(x, image));
          },
      .precondition =
          [&](ConstSpan e, Span z) {
            precondition(e, z);
            return agreed(dot(e, z));
          },
      .advance = [r](double length, ConstSpan direction) { add_scaled(length, direction, r); }};
  const auto outcome =
      method.run(residual, {.reduction = square(tolerance), .step_limit = bordered_step_limit});
  communicator().broadcast_each(r);
  return outcome.reduction();
}

}  // namespace cleave::linalg
