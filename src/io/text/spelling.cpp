#include "io/text/spelling.hpp"

#include <algorithm>
#include <array>

#include "io/text/encoding.hpp"
#include "io/text/tokens.hpp"
#include "io/wording.hpp"

namespace cleave::io {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string replaced;
  std::string_view rest = text;
  for (std::size_t at = rest.find(from); at != std::string_view::npos; at = rest.find(from)) {
    replaced.append(rest.substr(0, at)).append(to);
    rest.remove_prefix(at + from.size());
  }
  text = std::move(replaced.append(rest));
}

/// The text with "9" for each run of digits and "M" for each month's name.
std::string outline_of(std::string text) {
  for (const std::string_view month :
       {"january", "february", "march",    "april", "june", "july", "august", "september",
        "october", "november", "december", "jan",   "feb",  "mar",  "apr",    "may",
        "jun",     "jul",      "aug",      "sep",   "oct",  "nov",  "dec"}) {
    replace_all(text, month, "M");
  }
  std::ranges::replace_if(text, is_digit, '9');
  const auto repeats =
      std::ranges::unique(text, [](char a, char b) { return a == '9' && b == '9'; });
  text.erase(repeats.begin(), repeats.end());
  return text;
}

bool is_date(const std::string& text) {
  constexpr std::array starts = {"9-9-9", "9/9/9", "9:9", "9-M-9", "9 M 9", "M 9, 9", "9t9"};
  const std::string outline = outline_of(text);
  // 1.234.567 is a number, and 1.2.2024 a date.
  if (outline == "9.9.9") return text.size() - text.rfind('.') != 4;
  return std::ranges::any_of(starts, [&](const char* start) { return outline.starts_with(start); });
}

bool is_formatted_number(std::string text) {
  for (const std::string_view ornament : {",", ".", " ", "'", "_", "%", "$", "€", "£", "¥", "(",
                                          ")", "\"", "=", "’", "\u00A0", "\u2009", "\u202F"}) {
    replace_all(text, ornament, "");
  }
  replace_all(text, "\u2212", "-");
  replace_all(text, "d+", "e+");  // Fortran's exponent.
  replace_all(text, "d-", "e-");
  if (text.ends_with('-')) text.pop_back();
  return is_number(text);
}

bool is_infinite(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  double value = 0;
  const char* const first = text.data();
  const char* const last = first + text.size();
  return text == "∞" ||
         (fast_float::from_chars(first, last, value).ptr == last && std::isinf(value));
}

}  // namespace

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 18> marks = {"",     "NA",  "N/A",  "n/a",  "N.A.", "n.a.",
                                                      "#N/A", "#NA", "<NA>", "NaN",  "nan",  "-NaN",
                                                      "-nan", "NAN", "NULL", "null", "Null", "\\N"};
  return std::ranges::find(marks, cell) != marks.end();
}

std::string clean_label(std::string_view cell) {
  std::string text = to_utf8(cell);
  const auto is_visible = [](unsigned char byte) { return ' ' < byte && byte < 128; };
  if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) return text;
  std::string_view label = text;
  for (std::size_t before = 0; before != label.size();) {
    before = label.size();
    for (const std::string_view space : {" ", "\t", "\u00A0", "\u200B", "\uFEFF"}) {
      if (label.starts_with(space)) label.remove_prefix(space.size());
      if (label.ends_with(space)) label.remove_suffix(space.size());
    }
  }
  return std::string(label);
}

std::string level_of(std::string_view cell) {
  std::string label = clean_label(cell);
  if (!label.ends_with('0')) return label;
  // Three zeros may be a thousand.
  for (const std::string_view fraction : {".0", ".00", ",0", ",00"}) {
    if (!label.ends_with(fraction)) continue;
    const std::string_view whole =
        std::string_view(label).substr(0, label.size() - fraction.size());
    if (is_number(whole) && whole.find('.') == std::string_view::npos) return std::string(whole);
  }
  return label;
}

Spelling spelling_of(std::string_view cell) {
  const std::string text = lower_case(to_utf8(cell));
  if (is_infinite(text)) return Spelling::infinite;
  if (is_date(text)) return Spelling::date;
  return is_formatted_number(text) ? Spelling::formatted_number : Spelling::word;
}

std::string why_not_a_number(std::string_view cell) {
  switch (spelling_of(cell)) {
    case Spelling::infinite:
      return excerpt(cell) + " is infinite, and every number must be finite";
    case Spelling::formatted_number:
      return excerpt(cell) +
             " is not a plain number, as it has a symbol, or a comma or point out of place";
    case Spelling::date:
      return excerpt(cell) + " is a date or a time, not a number";
    case Spelling::word:
      break;
  }
  return excerpt(cell) + " is not a number";
}

}  // namespace cleave::io
