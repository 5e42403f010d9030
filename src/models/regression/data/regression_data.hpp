#pragma once

#include <memory>
#include <vector>

#include "cleave/dataset.hpp"
#include "cleave/function.hpp"
#include "models/regression/data/factor_table.hpp"
#include "operators/stored.hpp"
#include "parallel/communicator.hpp"

namespace cleave {

/// Weighted statistics of the columns that a rank holds.
struct ColumnStatistics {
  /// Taken off the stored column, where its mean was so large that centring it implicitly would
  /// lose digits. 0 for most columns.
  std::vector<double> shifts;
  std::vector<double> means;    ///< Of the stored column.
  std::vector<double> spreads;  ///< Its standard deviation.
  std::vector<double> largest;  ///< Its largest cell in size.
  /// The geometric mean of the sizes of its cells that are not 0, roughly.
  std::vector<double> typical;
};

/// The same on every rank.
struct DwarfingCells {
  std::vector<Index> columns;  ///< The features that have such cells.
  std::vector<std::string> warnings;
};

/// A data set that has been checked and measured, without its rows of weight 0. If it has
/// `factors`, its rows are in their order, and all else here but `feature_names` is about the
/// features that are left.
struct RegressionData {
  /// Collective. Throws InputError on every rank if the data is malformed.
  explicit RegressionData(Dataset data);

  [[nodiscard]] operators::Stored features() const {
    return {matrix, split == Split::rows ? Side::rows : Side::columns};
  }

  [[nodiscard]] const std::string& name_of(Index column) const {
    return feature_names[factors ? factors->shared_sources[column] : column];
  }

  Communicator communicator;
  Split split;  ///< Of the matrix: rows or columns.
  bool by_consensus;
  std::vector<Category> categories;
  std::vector<std::string> labels;
  std::vector<std::string> feature_names;
  Index rows_given = 0;
  std::size_t own_rows_given = 0;  ///< The length of Dataset::target.
  Index rows_dropped;
  /// For each entry of Dataset::target, whether its row is kept; empty if all are.
  std::vector<bool> is_kept;

  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
  Range own_rows;     ///< Those of `target` and `weights`.
  Range own_columns;  ///< All of them, under Split::rows.
  std::shared_ptr<Matrix> matrix;
  Array<double> target;
  Parameter weights = 1.0;
  double total_weight = 0;
  double least_weight = 1;
  ColumnStatistics statistics;
  DwarfingCells dwarfing;
  std::optional<FactorTable> factors;
  std::vector<std::string> absorbed;
};

}  // namespace cleave
