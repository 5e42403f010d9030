#include <fmt/format.h>

#include <random>

#include "io/data/reading.hpp"

// Random data is written in a random style, and must be read back exactly.

namespace cleave::io {
namespace {

class RoundTrip : public Reading {
 protected:
  static constexpr int cases = 60;

  int below(int count) { return static_cast<int>(random_() % count); }
  std::string one_of(const std::vector<std::string>& choices) {
    return choices[below(std::ssize(choices))];
  }

  double number() {
    const double value = std::normal_distribution<double>()(random_);
    if (below(3) == 0) return std::round(4 * value);
    return below(2) == 0 ? std::round(1e6 * value) / 8 : std::ldexp(value, below(400) - 200);
  }

  /// Up to 40 rows. The last column has no zero in the first row, so that LIBSVM shows it.
  Expected matrix() {
    Expected expected{Rows(2 + below(39), std::vector<double>(1 + below(6)))};
    for (auto& row : expected.features) {
      for (double& value : row) value = below(3) == 0 ? 0 : number();
      expected.target.push_back(number());
    }
    expected.features.front().back() = 0.5;
    return expected;
  }

  /// As a file, which may be gzipped or lack its last line's ending.
  void given_lines(const std::vector<std::string>& lines) {
    const std::string ending = one_of({"\n", "\r\n", "\r"});
    const std::string text = fmt::format("{}{}{}", one_of({"", "\xEF\xBB\xBF"}),
                                         fmt::join(lines, ending), one_of({"", ending}));
    given({text});
    if (below(4) == 0) request.paths = {write_gzipped("packed", text)};
  }

  std::string blanks() { return one_of({" ", "   ", "\t"}); }

  static std::string table_number(double value, char mark, bool is_grouped) {
    std::string text = fmt::to_string(value);
    std::ranges::replace(text, '.', mark);
    if (!is_grouped || text.find('e') != std::string::npos) return text;
    const Index first = text.starts_with('-') ? 1 : 0;
    for (Index at = static_cast<Index>(std::min(text.find(mark), text.size())) - 3; at > first;
         at -= 3) {
      text.insert(at, 1, mark == '.' ? ',' : '.');
    }
    return text;
  }

  std::string table_line(const std::vector<std::string>& cells, char separator) {
    std::vector<std::string> spelt;
    for (const std::string& cell : cells) {
      const bool needs_quotes =
          cell.find_first_of(std::string("\"\n") + separator) != std::string::npos;
      std::string quoted = "\"";
      for (const char byte : cell) quoted.append(byte == '"' ? 2 : 1, byte);
      spelt.push_back(one_of({"", "", "", " "}) +
                      (needs_quotes || below(8) == 0 ? quoted + '"' : cell));
    }
    return fmt::format("{}", fmt::join(spelt, std::string(1, separator)));
  }

  std::mt19937_64 random_{1};
};

TEST_F(RoundTrip, Tables) {
  const std::vector<std::string> levels = {"a", "b;c,d", "e \"f\"", "g\nh"};
  request.target = "y";
  for (int count = 0; count < cases; ++count) {
    const char separator = one_of({",", ";", "\t", "|", " "}).front();
    const char mark = one_of({".", ","}).front();
    const bool is_grouped = below(2) == 0;
    Expected expected = matrix();
    const std::size_t columns = expected.features.front().size();
    for (std::size_t j = 0; j < columns; ++j) expected.names.push_back(fmt::format("x {}", j));
    std::vector<std::string> header = expected.names;
    header.insert(header.end(), {"y", "c"});
    const std::size_t used = std::min(levels.size(), expected.target.size());
    for (std::size_t k = 1; k < used; ++k) expected.names.push_back("c=" + levels[k]);

    std::vector<std::string> lines = {one_of({"", "Title", "# note"}),
                                      table_line(header, separator)};
    for (std::size_t i = 0; i < expected.target.size(); ++i) {
      std::vector<std::string> cells;
      for (const double value : expected.features[i])
        cells.push_back(table_number(value, mark, is_grouped));
      cells.insert(cells.end(),
                   {table_number(expected.target[i], mark, is_grouped), levels[i % used]});
      for (std::size_t k = 1; k < used; ++k) expected.features[i].push_back(k == i % used ? 1 : 0);
      lines.push_back(table_line(cells, separator));
      if (below(8) == 0) lines.push_back(one_of({"", "# a \"remark"}));
    }
    SCOPED_TRACE(fmt::format("{}", fmt::join(lines, "\n")));
    given_lines(lines);
    expect_data(expected);
  }
}

TEST_F(RoundTrip, Libsvm) {
  for (int count = 0; count < cases; ++count) {
    const Expected expected = matrix();
    std::vector<std::string> lines = {one_of({"", "# note"})};
    for (std::size_t i = 0; i < expected.target.size(); ++i) {
      std::vector<std::string> entries;
      for (std::size_t j = 0; j < expected.features[i].size(); ++j) {
        const double value = expected.features[i][j];
        if (value != 0 || below(9) == 0) entries.push_back(fmt::format("{}:{}", j + 1, value));
      }
      if (count % 2 == 0) std::ranges::shuffle(entries, random_);
      lines.push_back(fmt::format("{:+}{} {}{}", expected.target[i], one_of({"", " qid:4"}),
                                  fmt::join(entries, blanks()), one_of({"", " ", " # 9:9"})));
    }
    given_lines(lines);
    expect_data(expected);
  }
}

TEST_F(RoundTrip, MatrixMarket) {
  for (int count = 0; count < cases; ++count) {
    const Expected expected = matrix();
    const std::size_t rows = expected.target.size();
    const std::size_t columns = expected.features.front().size();
    const bool is_array = count % 2 == 0;
    std::vector<std::string> lines;
    for (std::size_t k = 0; k < rows * columns; ++k) {
      const double value = expected.features[k % rows][k / rows];
      if (is_array) {
        lines.push_back(blanks() + fmt::to_string(value));
      } else if (value != 0) {
        lines.push_back(
            fmt::format("{0}{3}{1}{3}{2}", k % rows + 1, k / rows + 1, value, blanks()));
      }
    }
    if (!is_array) std::ranges::shuffle(lines, random_);
    lines.insert(
        lines.begin(),
        {fmt::format("%%MatrixMarket matrix {} real general", is_array ? "array" : "coordinate"),
         one_of({"", "% note"}),
         fmt::format("{} {} {}", rows, columns, is_array ? "" : std::to_string(lines.size()))});
    given_lines(lines);
    request.rhs =
        folder.write("rhs", fmt::format("%%MatrixMarket matrix array real general\n{} 1\n{}", rows,
                                        fmt::join(expected.target, "\n")));
    expect_data(expected);
  }
}

}  // namespace
}  // namespace cleave::io
