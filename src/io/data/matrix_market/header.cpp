#include "io/data/matrix_market/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/limits.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

/// %%MatrixMarket matrix LAYOUT FIELD SYMMETRY
void parse_banner(const LineReader& lines, MarketHeader& header) {
  const std::string banner = lower_case(lines.line());
  std::string_view rest = banner;
  if (!take_word(rest).ends_with("%matrixmarket")) {
    lines.place().refuse("a Matrix Market file must start with %%MatrixMarket");
  }
  const auto take_one_of = [&](std::initializer_list<std::string_view> allowed) {
    const std::string_view word = take_word(rest);
    if (word == "complex") lines.place().refuse("complex matrices are not supported");
    if (std::ranges::find(allowed, word) == allowed.end()) {
      lines.place().refuse(fmt::format("the banner has {} in place of {}", excerpt(word),
                                       fmt::join(allowed, " or ")));
    }
    return word;
  };
  take_one_of({"matrix"});
  header.is_array = take_one_of({"coordinate", "array"}) == "array";
  header.is_pattern =
      take_one_of({"real", "double", "integer", "unsigned-integer", "pattern"}) == "pattern";
  if (header.is_array && header.is_pattern) lines.place().refuse("an array cannot be a pattern");
  const std::string_view symmetry =
      take_one_of({"general", "symmetric", "skew-symmetric", "hermitian"});
  if (symmetry == "general") return;
  using enum MarketHeader::Symmetry;
  header.symmetry = symmetry == "skew-symmetric" ? skew : symmetric;
}

void parse_sizes(const LineReader& lines, MarketHeader& header) {
  std::string_view rest = lines.line();
  if (!parse_count(take_word(rest), header.rows) || !parse_count(take_word(rest), header.columns) ||
      (!header.is_array && !parse_count(take_word(rest), header.entries)) || !trim(rest).empty()) {
    lines.place().refuse(fmt::format("{} is not a size line, 'rows columns{}'",
                                     excerpt(lines.line()), header.is_array ? "" : " entries"));
  }
  const bool is_general = header.symmetry == MarketHeader::Symmetry::general;
  if (!is_general && header.rows != header.columns) {
    lines.place().refuse("a symmetric or skew-symmetric matrix must be square");
  }
  const Index extent = std::max(header.rows, header.columns);
  if (header.is_array && extent <= limits::columns) {
    const Index longest = header.rows - header.top_row(0);
    header.entries = is_general ? header.rows * header.columns : longest * (longest + 1) / 2;
  }
  if (extent > limits::extent(header.entries)) {
    lines.place().refuse(
        fmt::format("the size {} x {} is above the limit of {} a side", header.rows, header.columns,
                    header.is_array && extent > limits::columns ? limits::columns
                                                                : limits::extent(header.entries)));
  }
}

}  // namespace

MarketHeader MarketHeader::read(const std::string& path) {
  MarketHeader header;
  bool has_banner = false;
  for (LineReader lines(path); lines.next();) {
    const std::string_view line = trim(lines.line());
    if (line.empty()) continue;
    if (!std::exchange(has_banner, true)) {
      parse_banner(lines, header);
    } else if (!line.starts_with('%')) {
      parse_sizes(lines, header);
      header.body = {path, lines.position()};
      return header;
    }
  }
  throw InputError(path + ": the file ends before its Matrix Market size line");
}

}  // namespace cleave::io
