#pragma once

#include "solver/polish/survey.hpp"
#include "solver/polish/working_problem.hpp"

namespace cleave::polish {

/// The part of the data that an exact solve takes.
struct WorkingSet {
  std::vector<Index> rows;     ///< This rank's, increasing.
  std::vector<Index> columns;  ///< Global ones, increasing, the same on every rank.
};

/// A working problem, and the global column behind each of its own.
struct Extract {
  WorkingProblem problem;
  std::vector<Index> columns;
};

/// Collective. The problem on a working set, with every other row held to the slope that it has in
/// the survey, and every other column to 0. Each rank keeps its own rows. The data is copied unless
/// the set is all of it, split by rows.
[[nodiscard]] Extract extract(const Subject& subject, const Survey& survey, const WorkingSet& set);

}  // namespace cleave::polish
