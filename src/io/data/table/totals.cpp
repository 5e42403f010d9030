#include "io/data/table/totals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/data/readers.hpp"
#include "io/data/table/table_ends.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

/// The rows at one end that may sum up the others, such as a sum, a mean and a count.
constexpr std::size_t most_summary_rows = 3;
/// One row is too often the sum or the mean of two others.
constexpr Index fewest_summed_rows = 3;
/// More columns add nothing to the evidence.
constexpr std::size_t most_judged_columns = 12;
/// Bounds on the chance that a row of data agrees so well: to warn of it, and to leave it out.
constexpr double doubtful_chance = 1e-4;
constexpr double negligible_chance = 1e-7;
/// What a column that disagrees, such as one of years, takes from the evidence.
constexpr double cost_of_mismatch = 5;
/// On a coarser scale, such as one of ratings, many a row of data is the rounded mean.
constexpr double coarsest_evidence = 0.05;
/// The relative error of a sum in single precision, or printed with six digits.
constexpr double printing_error = 5e-6;

/// The value of the last digit that is not zero, for a number with up to 12 of them.
double last_digit(double value) {
  constexpr int digits = 12;
  constexpr double noise = 1e-14;
  if (value == 0) return 1;
  double unit = std::pow(10.0, std::floor(std::log10(std::abs(value))));
  for (int k = 1; k < digits && std::abs(std::remainder(value, unit)) > noise * std::abs(value);
       ++k)
    unit /= 10;
  return unit;
}

/// One column of the rows that a candidate may sum up.
struct Summed {
  double sum = 0;
  double count = 0;
  double spread = 0;  ///< How far the rows at the ends lie from the mean.
  double unit = 1;    ///< Their last digit.

  [[nodiscard]] double mean() const { return sum / count; }
};

/// Column `j` without the `outer` rows.
Summed summed_without(const TableEnds& ends, std::span<const EndRow> outer, std::size_t j) {
  Summed summed{ends.sums[j].sum, static_cast<double>(ends.sums[j].count - std::ssize(outer))};
  for (const EndRow& row : outer) summed.sum -= row.values[j];
  for (const auto* end : {&ends.top, &ends.bottom}) {
    for (const EndRow& row : *end) {
      if (std::ranges::count(outer, row.row, &EndRow::row) > 0) continue;
      summed.spread = std::max(summed.spread, std::abs(row.values[j] - summed.mean()));
      summed.unit = std::min(summed.unit, last_digit(row.values[j]));
    }
  }
  return summed;
}

/// The chance that a value of data lies as near to the sum or the mean, if that is within rounding.
std::optional<double> chance_of_agreement(double value, const Summed& column, bool as_mean) {
  // Zeros at the end of a whole number may be rounding, but only from its fourth digit on.
  const double unit = std::min(last_digit(value), std::max(1.0, std::abs(value) / 100));
  // The entries may have been rounded after they were summed.
  const double drift = column.unit * std::sqrt(column.count) / (as_mean ? column.count : 1);
  const double error = std::abs(value - (as_mean ? column.mean() : column.sum));
  if (!(error <= unit / 2 + drift + printing_error * std::abs(value))) return std::nullopt;
  const double window = std::max(std::min(unit, column.unit), 2 * error);
  const double scale = std::max(column.spread, std::abs(value - column.mean()));
  return value == 0 || window >= coarsest_evidence * scale ? 1 : window / scale;
}

struct SummaryRow {
  EndRow row;
  bool is_mean = false;
  double chance = 1;
  std::size_t agreeing = 0;
};

/// The first column must agree if it is the target: a row whose features were filled in with their
/// means is data.
std::optional<SummaryRow> judge_row(const EndRow& row, std::span<const Summed> columns,
                                    bool starts_with_target) {
  SummaryRow found{row};
  std::size_t means = 0;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const auto as_sum = chance_of_agreement(row.values[j], columns[j], false);
    const auto as_mean = chance_of_agreement(row.values[j], columns[j], true);
    if (!as_sum && !as_mean) {
      if (j == 0 && starts_with_target) return std::nullopt;
      found.chance *= cost_of_mismatch;
      continue;
    }
    found.chance *= std::min(as_sum.value_or(1), as_mean.value_or(1));
    means += as_sum ? 0 : 1;
    ++found.agreeing;
  }
  found.is_mean = 2 * means > found.agreeing;
  if (2 * found.agreeing < columns.size()) return std::nullopt;
  return found;
}

using SummaryRows = std::map<Index, SummaryRow>;

void search_end(const TableEnds& ends, std::span<const EndRow> end, bool starts_with_target,
                SummaryRows& found) {
  for (std::size_t count = 1; count <= std::min(most_summary_rows, end.size()); ++count) {
    if (ends.rows - static_cast<Index>(count) < fewest_summed_rows) return;
    const std::span<const EndRow> outer = end.first(count);
    std::vector<Summed> columns;
    columns.reserve(ends.sums.size());
    for (std::size_t j = 0; j < ends.sums.size(); ++j)
      columns.push_back(summed_without(ends, outer, j));
    for (const EndRow& row : outer) {
      const std::optional<SummaryRow> summary = judge_row(row, columns, starts_with_target);
      if (!summary) continue;
      SummaryRow& best = found.try_emplace(row.row, *summary).first->second;
      if (summary->chance < best.chance) best = *summary;
    }
  }
}

/// Collective. The rows that agree with the others' sums or means, by chance or not.
SummaryRows find_summary_rows(const Communicator& communicator, const TableLayout& layout,
                              const TableRows& rows, std::span<const Index> columns) {
  SummaryRows found;
  for (const TableEnds& ends : gather_ends(communicator, layout, rows, columns)) {
    search_end(ends, ends.top, columns.front() == layout.features, found);
    search_end(ends, ends.bottom, columns.front() == layout.features, found);
  }
  return found;
}

std::string describe_summary(const TableLayout& layout, const SummaryRow& summary, bool is_sure) {
  const std::string keep = option_name("TableOptions::has_footer = false");
  const std::string outcome =
      is_sure ? fmt::format("and is left out; {} keeps it", keep)
              : fmt::format("but is fitted; {} leaves a last row out, and {} confirms it as data",
                            option_name("TableOptions::has_footer = true"), keep);
  return fmt::format("{}: line {}: the row {} the {} of the others, {}",
                     layout.files[summary.row.file].header.body.path, summary.row.line,
                     is_sure ? "holds" : "may hold", summary.is_mean ? "means" : "totals", outcome);
}

void erase_row(TableRows& rows, Index row) {
  const auto cells = rows.cells.values.begin() + row * rows.cells.columns;
  rows.cells.values.erase(cells, cells + rows.cells.columns);
  --rows.cells.rows;
  rows.target.erase(rows.target.begin() + row);
  if (!rows.weights.empty()) rows.weights.erase(rows.weights.begin() + row);
  rows.places.erase(row);
}

}  // namespace

void settle_totals(const Communicator& communicator, const DataRequest& request,
                   const TableLayout& layout, TableRows& rows) {
  if (request.table.has_footer == false) return;
  std::vector<Index> columns;
  if (rows.word_counts[layout.features] == 0) {
    // The target alone clears most tables, and is the cheapest column to sum.
    columns.push_back(layout.features);
    if (find_summary_rows(communicator, layout, rows, columns).empty()) return;
  }
  for (Index column = 0; column < layout.features && columns.size() < most_judged_columns;
       ++column) {
    if (rows.word_counts[column] == 0) columns.push_back(column);
  }
  if (columns.empty()) return;

  const Range own = Partition::of_sizes(communicator, rows.cells.rows).part(communicator.rank());
  Index erased = 0;
  for (const auto& [row, summary] : find_summary_rows(communicator, layout, rows, columns)) {
    if (summary.chance > doubtful_chance) continue;
    const bool is_sure = summary.chance <= negligible_chance && summary.agreeing > 1;
    report(request, Severity::warning, describe_summary(layout, summary, is_sure));
    if (!is_sure) continue;
    --rows.rows_seen;
    if (own.contains(row)) erase_row(rows, row - own.begin - erased++);
  }
}

}  // namespace cleave::io
