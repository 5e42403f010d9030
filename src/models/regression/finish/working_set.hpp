#pragma once

#include "models/regression/finish/kinked/residual_scan.hpp"
#include "models/regression/finish/kinked/working_problem.hpp"

namespace cleave::regression {

/// The part of the data that an exact solve takes.
struct WorkingSet {
  std::vector<Index> rows;     ///< This rank's, increasing.
  std::vector<Index> columns;  ///< Global ones, increasing, the same on every rank.
};

/// The positions among this rank's features of those that are in a list of global columns.
[[nodiscard]] std::vector<Index> own_features_among(const RegressionView& view,
                                                    const std::vector<Index>& columns);

/// Global columns in the order of a design, which has its column of ones last.
[[nodiscard]] std::vector<Index> with_ones_last(const RegressionView& view,
                                                std::vector<Index> columns);

/// Collective. The design on a working set, split by rows. The data is copied unless the set is all
/// of it, split by rows already.
[[nodiscard]] operators::Design design_on(const RegressionView& view, const WorkingSet& set);

/// For data that is split by rows: the problem on all rows and columns, which shares their data.
[[nodiscard]] WorkingProblem whole_problem(const RegressionView& view, const WholeSolver& whole);

/// A working problem, and the global column behind each of its own.
struct Extract {
  WorkingProblem problem;
  std::vector<Index> columns;
};

/// Collective. The problem on a working set, with every other row held to the slope that it has in
/// the scan, and every other column to 0. Each rank keeps its own rows.
[[nodiscard]] Extract extract(const RegressionView& view, const ResidualScan& scan,
                              const WorkingSet& set);

}  // namespace cleave::regression
