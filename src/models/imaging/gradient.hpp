#pragma once

#include "cleave/operator.hpp"
#include "models/imaging/halo.hpp"
#include "models/imaging/image_rows.hpp"

// D takes forward differences, which are 0 past the last row and column. For each row of an image,
// D y holds the differences across and then those down.
namespace cleave::operators {

/// The columns of D for this rank's pixels. If there is a strip above, they begin with the
/// differences down from its last row.
OperatorPtr gradient(const Strips& strips);

/// |D|
[[nodiscard]] double gradient_norm(const Strips& strips);

/// Eigenvalue k of D'D along a side of this size. Its eigenvector is a cosine.
[[nodiscard]] double laplacian_eigenvalue(Index k, Index size);

/// D over all ranks, a row at a time. It lives inside a PetscScope. Rows count from the strip's
/// first.
class Stencil {
 public:
  /// Collective.
  explicit Stencil(const Strips& strips);

  [[nodiscard]] const Strips& strips() const { return strips_; }

  /// Collective. Fetches what `adjoint_row` needs of the strip above.
  void prepare_adjoint(ConstSpan lambda);
  /// out = base + factor D' lambda on one row, where a null base is 0.
  void adjoint_row(Index row, ConstSpan lambda, double factor, const double* base,
                   double* out) const;
  /// Collective. out = base + factor D' lambda, where an empty base is 0.
  void adjoint(ConstSpan lambda, double factor, ConstSpan base, Span out);

  /// Collective. Offers this strip's first row, and returns that of the strip below, or null.
  const double* row_below(const double* first_row);
  /// Collective. out += D y
  void apply(ConstSpan y, Span out);
  /// Collective. Over the whole image, where an empty lambda is 0.
  [[nodiscard]] kernels::Variation variation(ConstSpan y, ConstSpan lambda = {});

 private:
  Strips strips_;
  Halo from_above_;
  Halo from_below_;
  const double* above_ = nullptr;
  Array<double> zeros_;
};

}  // namespace cleave::operators
