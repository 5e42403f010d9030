#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "io/text/tokens.hpp"

// `take_number` and `take_count` within a LineReader's line. They look at eight bytes at a time,
// and so rely on what follows such a line: a byte that ends a number, then padding.

namespace cleave::io {
namespace wordwise {

using Word = std::uint64_t;
inline constexpr Word each_byte = 0x0101010101010101;

template <class Number, std::size_t Count>
inline constexpr std::array<Number, Count> powers_of_ten = [] {
  std::array<Number, Count> powers{1};
  for (std::size_t k = 1; k < Count; ++k) powers[k] = 10 * powers[k - 1];
  return powers;
}();

/// Eight bytes, the first lowest, in which each digit stands for its value.
inline Word word_at(const char* at) {
  Word word = 0;
  std::memcpy(&word, at, sizeof word);
  if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
  return word ^ ('0' * each_byte);
}

/// Its lowest set bit is the top one of the first byte that is no digit.
inline Word non_digits(Word word) { return ((word + 118 * each_byte) | word) & (128 * each_byte); }

inline int leading_digits(Word word) { return std::countr_zero(non_digits(word)) >> 3; }

/// The number in the first 1 to 8 bytes. Neighbours merge into 2, 4 and then 8 digits.
inline Word value_of(Word word, int digits) {
  word <<= 64 - 8 * digits;
  word = (word * (10 * 0x100 + 1) >> 8) & 0x00FF00FF00FF00FF;
  word = (word * (100 * 0x10000 + 1) >> 16) & 0x0000FFFF0000FFFF;
  return word * (10'000 * 0x100000000 + 1) >> 32;
}

/// Appends the digits at `at` to the mantissa. Returns their end, or null if it would reach 10^19.
[[gnu::always_inline]] inline const char* append_digits(const char* at, Word& mantissa) {
  constexpr const auto& powers = powers_of_ten<Word, 20>;
  while (is_digit(*at)) {
    const Word word = word_at(at);
    const int digits = leading_digits(word);
    if (mantissa >= powers[19 - digits]) return nullptr;
    mantissa = mantissa * powers[digits] + value_of(word, digits);
    if (digits < 8) return at + digits;
    at += 8;
  }
  return at;
}

/// Sets the double nearest to mantissa 10^exponent, unless that is hard to tell or out of range.
[[gnu::always_inline]] inline bool round_to_double(bool is_negative, Word mantissa, Index exponent,
                                                   double& value) {
  // Both operands are exact, so there is one rounding (Clinger).
  if (mantissa <= Word{1} << 53 && -22 <= exponent && exponent <= 0) {
    constexpr static std::array<double, 2> signs = {1, -1};
    value = static_cast<double>(static_cast<Index>(mantissa)) * signs[is_negative ? 1 : 0] /
            powers_of_ten<double, 23>[-exponent];
    return true;
  }
  if (std::abs(exponent) > 280) return false;
  const auto binary =
      fast_float::compute_float<fast_float::binary_format<double>>(exponent, mantissa);
  if (binary.power2 < 0) return false;
  fast_float::to_float(is_negative, binary, value);
  return true;
}

/// The end of a number with 1 to 7 digits before its mark, or null for anything else.
[[gnu::always_inline]] inline const char* read_usual_number(const char* at, char mark,
                                                            double& value) {
  const bool is_negative = *at == '-';
  at += is_negative ? 1 : 0;
  Word word = word_at(at);
  const Word stops = non_digits(word);
  if (stops == 0 || !is_digit(*at)) return nullptr;
  const int whole = std::countr_zero(stops) >> 3;
  Word mantissa = 0;
  Index exponent = 0;
  if (at[whole] == mark) {
    // The bytes after the mark close up on those before it.
    const Word before = ((stops & -stops) >> 7) - 1;
    word = (word & before) | (word_at(at + 1) & ~before);
    const int digits = leading_digits(word);
    const char* const fraction = at + whole + 1;
    mantissa = value_of(word, digits);
    at = digits < 8 ? at + digits + 1 : append_digits(at + 9, mantissa);
    if (at == nullptr) return nullptr;
    exponent = fraction - at;
  } else {
    mantissa = value_of(word, whole);
    at += whole;
  }
  if (*at == 'e' || *at == 'E') [[unlikely]] {
    const char sign = *++at;
    at += sign == '-' || sign == '+' ? 1 : 0;
    const int digits = leading_digits(word_at(at));
    if (digits == 0 || digits == 8) return nullptr;
    exponent += (sign == '-' ? -1 : 1) * static_cast<Index>(value_of(word_at(at), digits));
    at += digits;
  }
  return round_to_double(is_negative, mantissa, exponent, value) ? at : nullptr;
}

// These are kept out of the callers' loops.

[[gnu::noinline]] inline const char* read_any_number(std::string_view text, char mark,
                                                     double& value) {
  return take_number(text, value, mark) ? text.data() : nullptr;
}

[[gnu::noinline]] inline const char* read_any_count(std::string_view text, Index& value) {
  return take_count(text, value) ? text.data() : nullptr;
}

}  // namespace wordwise

/// Reads a finite decimal number at `at`. Returns its end, or null if there is none.
[[gnu::always_inline]] inline const char* read_number(const char* at, const char* line_end,
                                                      double& value, char mark = '.') {
  const char* const end = wordwise::read_usual_number(at, mark, value);
  return end != nullptr ? end : wordwise::read_any_number({at, line_end}, mark, value);
}

/// The same for an integer of at least 0.
[[gnu::always_inline]] inline const char* read_count(const char* at, const char* line_end,
                                                     Index& value) {
  const wordwise::Word word = wordwise::word_at(at);
  const int digits = wordwise::leading_digits(word);
  if (digits == 0 || digits == 8) return wordwise::read_any_count({at, line_end}, value);
  value = static_cast<Index>(wordwise::value_of(word, digits));
  return at + digits;
}

}  // namespace cleave::io
