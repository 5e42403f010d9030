#pragma once

#include <vector>

#include "linalg/normal_solver.hpp"

namespace cleave::linalg {

/// An order for the shared columns, in which the Schur complement is a dense border and a sparse
/// core.
///
/// The first `dense` positions have an entry in every row of B: dense features, and the ones. Up to
/// `border` come the columns that meet most others, such as those of small factors.
struct ComplementShape {
  /// All of it is border.
  static ComplementShape all_dense(const NormalSystem& system);
  /// Collective.
  static ComplementShape bordered(const NormalSystem& system);

  [[nodiscard]] Index order() const { return std::ssize(position); }
  [[nodiscard]] Index core() const { return order() - border; }

  std::vector<std::int32_t> position;  ///< Of each shared column.
  Index dense = 0;
  Index border = 0;
  /// Whether the core's columns are those of one factor. It is then a graph's Laplacian plus a
  /// diagonal.
  bool is_laplacian = false;
  /// For each of the core's columns, a number that it shares with those of its own factor alone.
  std::vector<Index> core_blocks;
};

/// Reads the entries of B that are not in its `dense` columns, by their positions.
class SparseEntries {
 public:
  SparseEntries(const operators::Design& design, const ComplementShape& shape);

  /// Calls visit(position, value) for each entry of a row.
  template <class Visit>
  void for_each_in_row(Index row, const Visit& visit) const {
    if (features_ != nullptr) {
      for (Index k = features_->starts[row]; k < features_->starts[row + 1]; ++k) {
        const std::int32_t j = features_->indices[k];
        visit(position_[j], features_->values[k] + (offsets_ == nullptr ? 0 : offsets_[j]));
      }
    }
    for (Index k = row * factor_count_; k < (row + 1) * factor_count_; ++k) {
      if (codes_[k] < no_level_) visit(position_of_code_[codes_[k]], 1.0);
    }
  }

 private:
  const SparseMatrix* features_;
  /// With no column of ones, only columns that store every row have an offset, so it is added here.
  const double* offsets_;
  const std::int32_t* position_;
  const std::int32_t* position_of_code_;
  const std::int32_t* codes_ = nullptr;
  Index factor_count_ = 0;
  Index no_level_ = 0;
};

/// The pattern of this rank's groups of rows, over the positions from `first` on: one line for each
/// owned level, and if `with_other_rows`, one for each row that has no such level. It has no
/// values.
[[nodiscard]] SparseMatrix group_pattern(const operators::Design& design,
                                         const ComplementShape& shape, Index first,
                                         bool with_other_rows);

/// This rank's share of the core's lower triangle, with zeros for values. The diagonal is always
/// there, and last in its row. Two columns meet if a group of rows has both.
[[nodiscard]] SparseMatrix core_pattern(const operators::Design& design,
                                        const ComplementShape& shape);

}  // namespace cleave::linalg
