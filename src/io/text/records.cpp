#include "io/text/records.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The quote that opens the cell at `start`, if it is quoted.
std::size_t opening_quote(std::string_view text, std::size_t start, char separator) {
  while (start < text.size() && is_blank(text[start]) && text[start] != separator) ++start;
  return start < text.size() && text[start] == '"' ? start : nowhere;
}

/// The first quote from `start` on that is not doubled.
std::size_t closing_quote(std::string_view text, std::size_t start) {
  std::size_t quote = text.find('"', start);
  while (quote != nowhere && text.substr(quote + 1).starts_with('"')) {
    quote = text.find('"', quote + 2);
  }
  return quote;
}

}  // namespace

bool ends_in_quotes(std::string_view line, char separator, bool starts_in_quotes) {
  const std::size_t last_quote = line.find('"') == nowhere ? nowhere : line.rfind('"');
  if (last_quote == nowhere) return starts_in_quotes;
  std::size_t at = starts_in_quotes ? closing_quote(line, 0) : 0;
  if (at == nowhere) return true;
  for (bool is_cell_start = !starts_in_quotes; at <= last_quote; is_cell_start = true) {
    const std::size_t opening = is_cell_start ? opening_quote(line, at, separator) : nowhere;
    if (opening != nowhere) at = closing_quote(line, opening + 1);
    if (at == nowhere) return true;
    at = std::min(line.find(separator, at), line.size()) + 1;
  }
  return false;
}

std::string_view CellSplitter::whole_record(LineReader& lines) {
  if (!ends_in_quotes(lines.line(), separator_, false)) return lines.line();
  const Place start = lines.place();
  joined_ = lines.line();
  do {
    if (std::ssize(joined_) > limits::quoted_record_bytes || !lines.next()) {
      start.refuse("a quote is opened and never closed");
    }
    joined_.append("\n").append(lines.line());
  } while (ends_in_quotes(lines.line(), separator_, true));
  return joined_;
}

std::string_view CellSplitter::unquote(std::string_view quoted) {
  if (quoted.find('"') == nowhere) return quoted;
  const std::size_t start = unquoted_.size();
  for (std::size_t at = 0; at < quoted.size(); at += quoted[at] == '"' ? 2 : 1) {
    unquoted_ += quoted[at];
  }
  return std::string_view(unquoted_).substr(start);
}

std::span<const std::string_view> CellSplitter::split(LineReader& lines) {
  const Place place = lines.place();
  const std::string_view record = whole_record(lines);
  cells_.clear();
  unquoted_.clear();
  unquoted_.reserve(record.size());  // Cells point into it, so it must not move.
  for (std::size_t start = 0; start <= record.size();) {
    const std::size_t opening = opening_quote(record, start, separator_);
    const std::size_t closing = opening == nowhere ? start : closing_quote(record, opening + 1);
    const std::size_t end = std::min(record.find(separator_, closing), record.size());
    const std::string_view tail = trim(record.substr(closing, end - closing));
    if (opening == nowhere) {
      cells_.emplace_back(tail.data(), tail.size());
    } else if (tail.size() == 1) {
      cells_.push_back(trim(unquote(record.substr(opening + 1, closing - opening - 1))));
    } else {
      place.refuse(fmt::format("column {} has text after its closing quote: {}", cells_.size() + 1,
                               excerpt(record.substr(opening, end - opening))));
    }
    start = end + 1;
  }
  return cells_;
}

}  // namespace cleave::io
