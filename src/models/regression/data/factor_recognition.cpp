#include "models/regression/data/factor_recognition.hpp"

#include <algorithm>
#include <numeric>

namespace cleave {
namespace {

/// A code takes 4 bytes in every row, and an entry 12 in some. So a run that fewer than one row in
/// this many has stays as it is.
constexpr Index rows_per_coded_entry = 8;

/// Collective. For each column, the first at which a run that holds it can begin: after the last
/// earlier column that shares a row with it. For a column that is no indicator, that is after
/// itself.
std::vector<double> earliest_starts(const Communicator& communicator, const SparseMatrix& rows) {
  std::vector<double> starts(rows.columns, 0.0);
  for (Index i = 0; i < rows.rows; ++i) {
    double after_previous = 0;
    for (Index k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
      const std::int32_t j = rows.indices[k];
      starts[j] = std::max(starts[j], rows.values[k] == 1 ? after_previous : j + 1);
      after_previous = j + 1;
    }
  }
  communicator.max_each(starts);
  return starts;
}

Range longest_run(const std::vector<double>& starts) {
  Range longest;
  Index begin = 0;
  for (Index j = 0; j < std::ssize(starts); ++j) {
    begin = std::max(begin, static_cast<Index>(starts[j]));
    if (j + 1 - begin > longest.size()) longest = {begin, j + 1};
  }
  return longest;
}

/// Cuts some columns into runs, each as long as it can be.
void add_runs(const std::vector<double>& starts, Range columns, std::vector<Range>& runs) {
  Index begin = columns.begin;
  for (Index j = columns.begin; j <= columns.end; ++j) {
    if (j < columns.end && static_cast<Index>(starts[j]) <= begin) continue;
    runs.push_back({begin, j});
    if (j < columns.end) begin = std::max(j, static_cast<Index>(starts[j]));
  }
}

}  // namespace

RecognisedFactors recognise_factors(const Communicator& communicator, const SparseMatrix& rows) {
  // Counting the ones is far quicker than what follows.
  const Index total = communicator.sum(rows.rows);
  if (rows_per_coded_entry * communicator.sum(Index{std::ranges::count(rows.values, 1.0)}) < total)
    return {};
  const std::vector<double> starts = earliest_starts(communicator, rows);
  // The longest run is taken first, so that a rare indicator before it cannot cut it in two.
  RecognisedFactors found{{longest_run(starts)}};
  const Range longest = found.runs.front();
  if (longest.size() < 2) return {};
  add_runs(starts, {0, longest.begin}, found.runs);
  add_runs(starts, {longest.end, rows.columns}, found.runs);

  found.counts.assign(rows.columns, 0);
  for (const std::int32_t j : rows.indices) ++found.counts[j];
  communicator.sum_each(found.counts);
  std::erase_if(found.runs, [&](Range run) {
    return run.size() < 2 || rows_per_coded_entry * std::reduce(found.counts.begin() + run.begin,
                                                                found.counts.begin() + run.end) <
                                 total;
  });
  std::ranges::sort(found.runs, {}, [](Range run) { return std::pair(-run.size(), run.begin); });
  return found;
}

}  // namespace cleave
