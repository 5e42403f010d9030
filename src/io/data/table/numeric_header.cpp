#include "io/data/table/numeric_header.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "io/text/numerals.hpp"

namespace cleave::io {
namespace {

using Numbers = std::vector<double>;

/// Fewer rows show too little of a column's range.
constexpr std::size_t fewest_rows_below = 4;
/// So many are needed where distance is the only evidence.
constexpr std::size_t many_rows_below = 15;

/// The record's numbers in these columns, or none if it lacks one.
Numbers numbers_in(const SampledRecord& record, std::span<const std::size_t> columns, char mark) {
  Numbers numbers;
  for (const std::size_t j : columns) {
    const auto number =
        j < record.cells.size() ? read_numeral(record.cells[j], mark) : std::nullopt;
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

bool is_monotonic(const Numbers& row) {
  return std::ranges::adjacent_find(row, std::greater_equal()) == row.end() ||
         std::ranges::adjacent_find(row, std::less_equal()) == row.end();
}

bool are_years(const Numbers& row) {
  return is_monotonic(row) && std::ranges::all_of(row, [](double value) {
           return 1700 <= value && value <= 2200 && value == std::floor(value);
         });
}

bool has_even_steps(const Numbers& row) {
  constexpr double rounding = 1e-6;
  if (row.size() < 3 || row[0] == row[1]) return false;
  const double step = row[1] - row[0];
  return std::ranges::adjacent_find(row, [step](double a, double b) {
           return std::abs(b - a - step) > rounding * std::abs(step);
         }) == row.end();
}

/// Of 720 orders of six numbers, two are monotonic.
bool is_long_series(const Numbers& row) { return row.size() >= 6 && is_monotonic(row); }

/// The columns whose first value is further from the range below than that range is wide.
std::size_t count_apart(const Numbers& first, std::span<const Numbers> below) {
  std::size_t apart = 0;
  for (std::size_t j = 0; j < first.size(); ++j) {
    const auto [least, most] =
        std::ranges::minmax_element(below, {}, [j](const Numbers& row) { return row[j]; });
    const double width = (*most)[j] - (*least)[j];
    if (width > 0 && (first[j] < (*least)[j] - width || first[j] > (*most)[j] + width)) ++apart;
  }
  return apart;
}

}  // namespace

NumericHeader judge_numeric_header(std::span<const SampledRecord> table, char decimal_mark) {
  std::vector<std::size_t> columns;
  for (std::size_t j = 0; j < table.front().cells.size(); ++j) {
    if (read_numeral(table.front().cells[j], decimal_mark)) columns.push_back(j);
  }
  const Numbers first = numbers_in(table.front(), columns, decimal_mark);
  std::vector<Numbers> below;
  for (const SampledRecord& record : table.subspan(1)) {
    Numbers row = numbers_in(record, columns, decimal_mark);
    if (!record.is_comment && !row.empty()) below.push_back(std::move(row));
  }
  if (below.empty()) return NumericHeader::no;

  const auto is_alone_in = [&](auto pattern) {
    return pattern(first) && std::ranges::none_of(below, pattern);
  };
  const bool has_years = is_alone_in(are_years);
  const bool has_steps = is_alone_in(has_even_steps);
  const bool is_series = is_alone_in(is_long_series);
  const std::size_t apart = below.size() < fewest_rows_below ? 0 : count_apart(first, below);
  const std::size_t count = first.size();
  if (count > 1 && (has_years || has_steps || is_series) && 2 * apart > count)
    return NumericHeader::surely;

  const bool is_ordered = count > 2 && is_monotonic(first);
  const bool has_rare_pattern = (has_years && (count > 1 || apart > 0)) ||
                                (has_steps && (count > 3 || apart > 0)) || is_series;
  const bool lies_apart = count > 1 && below.size() >= many_rows_below &&
                          (apart == count || (is_ordered && 2 * apart > count));
  return has_rare_pattern || lies_apart ? NumericHeader::perhaps : NumericHeader::no;
}

}  // namespace cleave::io
