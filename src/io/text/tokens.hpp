#pragma once

#include <fast_float/fast_float.h>

#include <charconv>
#include <cmath>
#include <string_view>

#include "cleave/types.hpp"

namespace cleave::io {

[[nodiscard]] inline bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }
[[nodiscard]] inline bool is_digit(char byte) { return '0' <= byte && byte <= '9'; }

[[nodiscard]] inline std::string_view trim_front(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  return text;
}

[[nodiscard]] inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return trim_front(text);
}

/// Removes and returns the first run of characters that are not blank; empty if there is none.
inline std::string_view take_word(std::string_view& text) {
  text = trim_front(text);
  std::size_t size = 0;
  while (size < text.size() && !is_blank(text[size])) ++size;
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

/// Removes a finite decimal number from the front of the text, if one is there.
inline bool take_number(std::string_view& text, double& value, char mark = '.') {
  const char* const last = text.data() + text.size();
  const bool has_plus = text.size() > 1 && text[0] == '+' && text[1] != '-';
  const auto [end, error] = fast_float::from_chars_advanced(
      text.data() + (has_plus ? 1 : 0), last, value,
      fast_float::parse_options(fast_float::chars_format::general, mark));
  if (error != std::errc() || !std::isfinite(value)) return false;
  text = {end, last};
  return true;
}

/// Removes an integer of at least 0 from the front of the text, if one is there.
inline bool take_count(std::string_view& text, Index& value) {
  const char* const first = text.data();
  const char* const last = first + text.size();
  const auto [end, error] = std::from_chars(first, last, value);
  if (error != std::errc() || value < 0) return false;
  text = {end, last};
  return true;
}

/// Whether the whole text is a finite decimal number.
[[gnu::noinline]] inline bool parse_number(std::string_view text, double& value, char mark = '.') {
  return take_number(text, value, mark) && text.empty();
}

inline bool parse_count(std::string_view text, Index& value) {
  return take_count(text, value) && text.empty();
}

[[nodiscard]] inline bool is_number(std::string_view text) {
  double ignored = 0;
  return parse_number(text, ignored);
}

}  // namespace cleave::io
