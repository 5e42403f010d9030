#include "io/text/line_numbers.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "io/text/lines.hpp"

namespace cleave::io {
namespace {

/// As a LineReader holds it, before a line of digits.
std::string buffered(const std::string& line) {
  return line + '\n' + std::string(LineReader::padding - 1, '7');
}

/// The C library's strtod is the reference, for the bits and for where the number ends.
void expect_as_strtod(const std::string& line) {
  char* end = nullptr;
  const double expected = std::strtod(line.c_str(), &end);
  const std::string buffer = buffered(line);
  double value = 0;
  const char* const found = read_number(buffer.data(), &buffer[line.size()], value);
  ASSERT_EQ(found != nullptr, end != line.c_str() && std::isfinite(expected)) << line;
  if (found == nullptr) return;
  ASSERT_EQ(std::bit_cast<std::uint64_t>(value), std::bit_cast<std::uint64_t>(expected)) << line;
  ASSERT_EQ(found - buffer.data(), end - line.c_str()) << line;
}

TEST(LineNumbers, EdgesAreAsStrtod) {
  for (const char* line : {"",
                           "-",
                           ".",
                           "-0",
                           "0e999",
                           "1.",
                           ".5",
                           "+2",
                           "1e",
                           "1e+",
                           "1.e2",
                           "1e00000001",
                           "1e309",
                           "1234567.",
                           "1234567.8",
                           "12345678",
                           "12345678.12345678",
                           "9007199254740993",
                           "9999999999999999999",
                           "1e23",
                           "18446744073709551617",
                           "0.000000000000000000000001",
                           "4.9e-324",
                           "1\xFF",
                           "1/",
                           "1:"}) {
    expect_as_strtod(line);
  }
}

TEST(LineNumbers, RandomSpellingsAreAsStrtod) {
  std::mt19937 random(1);
  const auto digits = [&](unsigned most) {
    std::string text(random() % (most + 1), '0');
    for (char& byte : text) byte += random() % 4 == 0 ? 0 : random() % 10;
    return text;
  };
  const auto maybe = [&](const std::string& text) { return random() % 2 == 0 ? text : ""; };
  for (int k = 0; k < 20'000; ++k) {
    std::string line = maybe("-");
    line += digits(k % 2 == 0 ? 3 : 21);
    line += maybe("." + digits(21));
    line += maybe((k % 3 == 0 ? "E" : "e-") + digits(3));
    expect_as_strtod(line + maybe(",5"));
  }
}

TEST(LineNumbers, CountsOfEveryLength) {
  for (Index count = 1; count < 1e17; count = 10 * count + 3) {
    const std::string buffer = buffered(fmt::format("{}:1", count));
    Index value = 0;
    EXPECT_EQ(read_count(buffer.data(), &buffer[buffer.find('\n')], value),
              &buffer[buffer.find(':')]);
    EXPECT_EQ(value, count);
  }
}

}  // namespace
}  // namespace cleave::io
