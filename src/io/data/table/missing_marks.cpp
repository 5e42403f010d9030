#include "io/data/table/missing_marks.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

/// Equal to no value, not even to itself.
constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

double value_by_either_mark(std::string_view text, char preferred) {
  if (const std::optional<double> value = read_numeral(text, preferred)) return *value;
  return read_numeral(text, preferred == '.' ? ',' : '.').value_or(no_value);
}

}  // namespace

MissingMarks::MissingMarks(std::span<const std::string> given)
    : given_(given), matches_(given.size()) {
  for (const std::string& mark : given) {
    const double value = value_by_either_mark(mark, '.');
    value_of_given_.push_back(value);
    if (!std::isnan(value)) values_.push_back(value);
  }
}

bool MissingMarks::match(std::string_view cell, MarkReader& numbers, const Place& place,
                         std::string_view column) {
  if (cell.empty()) return true;
  if (given_.empty()) return !is_digit(cell.back()) && is_missing(cell);
  const double value = has_numbers() ? value_by_either_mark(cell, numbers.assumed()) : no_value;
  bool is_spelt = false;
  bool is_found = false;
  for (std::size_t k = 0; k < given_.size(); ++k) {
    const bool is_same_text = trim(given_[k]) == cell;
    if (!is_same_text && value != value_of_given_[k]) continue;
    ++matches_[k];
    is_spelt = is_spelt || is_same_text;
    is_found = true;
  }
  if (!is_found || is_spelt) return is_found;
  // A cell such as -9,999 is read again if the other decimal mark turns out to hold.
  const bool is_in_doubt = value_by_either_mark(cell, '.') != value_by_either_mark(cell, ',');
  return !is_in_doubt || numbers.read(cell, place, column) == value;
}

bool looks_missing(std::string_view level) {
  constexpr std::array<std::string_view, 27> words = {
      "na",      "n/a",     "n.a",       "n.a.",    "#n/a",      "#na",    "<na>",
      "nan",     "-nan",    "nat",       "null",    "(null)",    "<null>", "nil",
      "\\n",     "missing", "(missing)", "(blank)", "undefined", "#null!", "#div/0!",
      "#value!", "#ref!",   "#num!",     "#name?",  "\u2013",    "\u2014"};
  // Sodium, and two names.
  if (level.empty() || level == "Na" || level == "Nat" || level == "Nil") return false;
  const bool is_punctuation = level.find_first_not_of(".?-_") == std::string_view::npos;
  const bool is_stata_code =
      level.size() == 2 && level[0] == '.' && 'a' <= level[1] && level[1] <= 'z';
  const bool is_nines =
      level.starts_with("-99") && level.find_first_not_of('9', 1) == std::string_view::npos;
  return is_punctuation || is_stata_code || is_nines ||
         std::ranges::count(words, lower_case(level)) > 0;
}

}  // namespace cleave::io
