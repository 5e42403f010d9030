#include "io/text/numerals.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

/// The separator of thousands that the text starts with, or none.
std::string_view group_separator(std::string_view text, char decimal_mark) {
  const std::array<std::string_view, 7> separators = {
      decimal_mark == '.' ? "," : ".", " ", "'", "\u2019", "\u00A0", "\u2009", "\u202F"};
  for (const std::string_view separator : separators) {
    if (text.starts_with(separator)) return separator;
  }
  return {};
}

/// Moves the whole part to `plain`, without its separators. False if they are not those of
/// 1,234,567 or of India's 12,34,567.
bool take_whole_part(std::string_view& text, char decimal_mark, std::string& plain) {
  std::string_view group = take_digits(text);
  plain += group;
  const std::string_view separator = group_separator(text, decimal_mark);
  if (separator.empty()) return true;
  if (group.empty() || group.size() > 3 || group.front() == '0') return false;
  while (text.starts_with(separator)) {
    text.remove_prefix(separator.size());
    group = take_digits(text);
    if (group.size() != 3 && (group.size() != 2 || separator != ",")) return false;
    plain += group;
  }
  return group.size() == 3 && (text.empty() || text.front() == decimal_mark);
}

}  // namespace

std::optional<double> read_numeral(std::string_view cell, char decimal_mark) {
  double value = 0;
  if (parse_number(cell, value, decimal_mark)) return value;
  if (std::ranges::none_of(cell, is_digit)) return std::nullopt;

  const std::string label = clean_label(cell);
  std::string_view text = label;
  std::string plain;
  for (const std::string_view sign : {"-", "\u2212", "+"}) {
    if (!plain.empty() || !text.starts_with(sign)) continue;
    plain = sign == "+" ? "+" : "-";
    text.remove_prefix(sign.size());
  }
  if (!take_whole_part(text, decimal_mark, plain)) return std::nullopt;
  if (!parse_number(plain.append(text), value, decimal_mark)) return std::nullopt;
  return value;
}

}  // namespace cleave::io
