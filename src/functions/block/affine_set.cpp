#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "cleave/functions.hpp"
#include "functions/block/subspace.hpp"
#include "functions/matrices.hpp"
#include "functions/refused.hpp"
#include "functions/rounding.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/entries.hpp"

namespace cleave::functions {
namespace {

/// The points whose projection on the row space has the given coordinates.
class AffineSet final : public Function {
 public:
  AffineSet(Subspace row_space, Numbers coordinates)
      : row_space_(std::move(row_space)), coordinates_(std::move(coordinates)) {}

  void check(Index size) const override { check_columns("M", row_space_.block_size(), size); }

  [[nodiscard]] double value(ConstSpan z) const override {
    Numbers error = row_space_.coordinates(z);
    add_scaled(-1, coordinates_, error);
    return zero_if(negligible(norm(error), norm(z)));
  }
  void prox(Span v, double /*step*/) const override {
    row_space_.remove_from(v);
    row_space_.add_to(v, coordinates_);
  }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return dot(row_space_.coordinates(s), coordinates_) +
           zero_if(negligible(row_space_.distance(s), norm(s)));
  }
  void conjugate_prox(Span v, double step) const override {
    Numbers moved = row_space_.coordinates(v);
    add_scaled(-step, coordinates_, moved);
    std::ranges::fill(v, 0);
    row_space_.add_to(v, moved);
  }

 private:
  Subspace row_space_;
  Numbers coordinates_;
};

/// Scales each equation to a unit row, so that none passes for rounding error beside the others.
void normalise_equations(DenseMatrix& m, Span b) {
  for (Index i = 0; i < m.rows; ++i) {
    const double length = norm(m.row(i));
    if (length == 0) continue;
    rescale(m.row(i), 1 / length);
    b[i] /= length;
  }
}

}  // namespace

FunctionPtr affine_set(const Matrix& m, const Parameter& b) {
  return deferring_errors([&]() -> FunctionPtr {
    check_matrix("M", m);
    check_per_row("b", b, row_count(m), Rule::finite);
    DenseMatrix rows = kernels::to_dense(m);
    Numbers sides = spelled_out(b, rows.rows);
    normalise_equations(rows, sides);

    LinearSystem system = analyse_system(std::move(rows), sides);
    if (!negligible(system.residual, norm(sides) + norm(system.solution))) {
      throw InputError(fmt::format(
          "b misses the range of M by {:.3g} of its length, but Mz = b must have a solution",
          system.residual / norm(sides)));
    }
    return std::make_shared<AffineSet>(std::move(system.row_space), std::move(system.solution));
  });
}

}  // namespace cleave::functions
