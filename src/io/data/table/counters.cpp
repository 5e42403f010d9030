#include "io/data/table/counters.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <cstdint>

#include "io/data/readers.hpp"
#include "io/text/tokens.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

/// With fewer rows, measurements count up by chance.
constexpr Index fewest_counted_rows = 5;
/// From so many rows on, small whole numbers that never repeat are no chance either.
constexpr Index many_counted_rows = 30;
/// A filter or a sample is taken to have kept at least one in so many of the counted rows.
constexpr double sparsest_sample = 100;
/// A counter starts again where tables were joined, but rises in at least this share of the steps.
constexpr double least_rising_share = 0.9;

/// How surely a name is one that a program gives to row names.
enum class CounterName : std::uint8_t { no, perhaps, likely };

bool is_numbered(std::string_view name, std::string_view stem) {
  return name.size() > stem.size() && name.starts_with(stem) &&
         name.find_first_not_of("0123456789._", stem.size()) == std::string_view::npos;
}

CounterName judge_name(const TableLayout& layout, Index column, Index rows) {
  constexpr std::array<std::string_view, 5> stems = {"x.", "...", "unnamed: ", "unnamed..",
                                                     "level_"};
  constexpr std::array<std::string_view, 9> likely = {"index",     "rownames",   "row.names",
                                                      "row_names", "rowname",    "rowid",
                                                      "row_nr",    "row_number", "rn"};
  constexpr std::array<std::string_view, 11> possible = {
      "id", "idx", "obs", "row", "#", "_n", "_c0", "x1", "v1", "var1", "column1"};
  const TableLayout::File& file = layout.files.front();
  const std::string& name = layout.columns[column];
  const std::string folded = lower_case(name);
  if (std::ranges::count(likely, folded) > 0 || is_numbered(folded, "index") ||
      std::ranges::any_of(stems,
                          [&](std::string_view stem) { return is_numbered(folded, stem); })) {
    return CounterName::likely;
  }
  // Alone, it is what the user means to fit.
  if (layout.features == 1) return CounterName::no;
  if (name == "X") return rows >= many_counted_rows ? CounterName::likely : CounterName::perhaps;
  const bool is_unnamed = name == std::to_string(file.cells[column] + 1);
  return column == 0 && (is_unnamed || std::ranges::count(possible, folded) > 0)
             ? CounterName::perhaps
             : CounterName::no;
}

/// Collective. Each rank looks for repeats among the values that leave it as the remainder.
bool are_distinct(const Communicator& communicator, std::vector<Index> values) {
  const auto owner = [&](Index value) { return value % communicator.size(); };
  std::ranges::sort(values, {}, owner);
  std::vector<Index> counts(communicator.size());
  for (const Index value : values) ++counts[owner(value)];
  Array<Index> own = communicator.exchange<Index>(values, counts);
  std::ranges::sort(own);
  return communicator.all(std::ranges::adjacent_find(own) == own.end());
}

/// Collective. How many values exceed the one before them, over all ranks.
Index count_rises(const Communicator& communicator, std::span<const Index> values) {
  constexpr Index none = -1;
  const std::vector<Index> lasts = communicator.gather(values.empty() ? none : values.back());
  Index before = none;
  for (const Index last : std::span(lasts).first(communicator.rank())) {
    if (last != none) before = last;
  }
  Index rises = 0;
  for (const Index value : values) {
    rises += value > before ? 1 : 0;
    before = value;
  }
  return communicator.sum(rises);
}

/// Collective. Under a likely name the rows may have been filtered or shuffled since they were
/// counted.
bool counts_rows(const Communicator& communicator, const TableRows& rows, Index column, Index kept,
                 CounterName name) {
  const double highest =
      static_cast<double>(rows.rows_seen) * (name == CounterName::likely ? sparsest_sample : 1);
  std::vector<Index> values = agree(communicator, [&] {
    std::vector<Index> whole;
    for (Index i = 0; i < rows.cells.rows; ++i) {
      const double value = rows.cells.row(i)[column];
      if (value < 0 || value > highest || value != std::floor(value)) break;
      whole.push_back(static_cast<Index>(value));
    }
    return whole;
  });
  if (communicator.any(std::ssize(values) < rows.cells.rows)) return false;
  const auto rises = static_cast<double>(count_rises(communicator, values));
  if (rises >= least_rising_share * static_cast<double>(kept)) return true;
  return name == CounterName::likely && are_distinct(communicator, std::move(values));
}

}  // namespace

void warn_of_counters(const Communicator& communicator, const DataRequest& request,
                      const TableLayout& layout, const TableRows& rows) {
  // Counters gather at the ends of a table, and the names between may be X.1 to X.9999.
  constexpr Index columns_at_each_end = 8;
  const Index kept = communicator.sum(rows.cells.rows);
  if (kept < fewest_counted_rows || request.table.has_row_names == false) return;
  std::vector<std::string> counters;
  for (Index column = 0; column < layout.features; ++column) {
    if (std::min(column, layout.features - 1 - column) >= columns_at_each_end) continue;
    const CounterName name = judge_name(layout, column, kept);
    if (name != CounterName::no && rows.word_counts[column] == 0 &&
        counts_rows(communicator, rows, column, kept, name)) {
      counters.push_back(layout.columns[column]);
    }
  }
  if (counters.empty()) return;
  const bool is_one = counters.size() == 1;
  report(request, Severity::warning,
         fmt::format("{}: {} {} to count the rows, but {} fitted; {} leaves {} out, and "
                     "{} confirms that the table has no row names",
                     describe_files(request), list_names(counters),
                     is_one ? "seems only" : "seem only", is_one ? "is" : "are",
                     option_name("DataFiles::drop"), is_one ? "it" : "them",
                     option_name("TableOptions::has_row_names = false")));
}

}  // namespace cleave::io
