#include "io/text/records.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The first character from `start` on that does not pad a cell.
std::size_t skip_padding(std::string_view text, std::size_t start, char separator) {
  const auto pads = [&](char byte) { return byte == ' ' || (byte == '\t' && separator != '\t'); };
  while (start < text.size() && pads(text[start])) ++start;
  return start;
}

bool is_quote_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] == '"';
}

/// The first quote from `start` on that is not doubled.
std::size_t closing_quote(std::string_view text, std::size_t start) {
  std::size_t quote = text.find('"', start);
  while (quote != nowhere && is_quote_at(text, quote + 1)) quote = text.find('"', quote + 2);
  return quote;
}

/// The first separator from `start` on, or the end.
std::size_t cell_end(std::string_view text, std::size_t start, char separator) {
  return std::min(separator == ' ' ? text.find_first_of(" \t", start) : text.find(separator, start),
                  text.size());
}

}  // namespace

bool ends_in_quotes(std::string_view line, Dialect dialect, bool starts_in_quotes) {
  if (line.find('"') == nowhere) return starts_in_quotes;
  if (!starts_in_quotes && dialect.may_be_comment(line)) return false;
  const std::size_t last_quote = line.rfind('"');
  std::size_t at = 0;
  for (bool is_open = starts_in_quotes; at <= last_quote; is_open = false) {
    if (!is_open) {
      at = skip_padding(line, at, dialect.separator);
      is_open = is_quote_at(line, at);
      at += is_open ? 1 : 0;
    }
    if (is_open) at = closing_quote(line, at);
    if (at == nowhere) return true;
    at = cell_end(line, at, dialect.separator) + 1;
  }
  return false;
}

std::string_view CellSplitter::whole_record(LineReader& lines) {
  if (!ends_in_quotes(lines.line(), dialect_, false)) return lines.line();
  const Place start = lines.place();
  joined_ = lines.line();
  do {
    if (std::ssize(joined_) > limits::quoted_record_bytes || !lines.next()) {
      start.refuse("a quote is opened and never closed");
    }
    joined_.append("\n").append(lines.line());
  } while (ends_in_quotes(lines.line(), dialect_, true));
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

std::string CellSplitter::split_record(std::string_view record) {
  const char separator = dialect_.separator;
  if (separator == ' ') record = trim(record);
  cells_.clear();
  unquoted_.clear();
  unquoted_.reserve(record.size());  // Cells point into it, so it must not move.
  for (std::size_t start = 0; start <= record.size();) {
    if (std::ssize(cells_) == limits::cells) {
      return fmt::format("the row has more cells than the limit of {}", limits::cells);
    }
    start = skip_padding(record, start, separator);
    const bool is_quoted = is_quote_at(record, start);
    const std::size_t closing = is_quoted ? closing_quote(record, start + 1) : start;
    if (closing == nowhere) return "a quote is opened and never closed";
    const std::size_t end = cell_end(record, closing, separator);
    const std::string_view tail = record.substr(closing, end - closing);
    if (is_quoted && trim(tail).size() > 1) {
      return fmt::format("column {} has text after its closing quote: {}", cells_.size() + 1,
                         excerpt(record.substr(start, end - start)));
    }
    cells_.push_back(is_quoted ? trim_front(unquote(record.substr(start + 1, closing - start - 1)))
                               : tail);
    start = end + 1;
  }
  return {};
}

Cells CellSplitter::split(LineReader& lines) {
  const Place place = lines.place();
  if (const std::string fault = split_record(whole_record(lines)); !fault.empty()) {
    place.refuse(fault);
  }
  return cells_;
}

Cells CellSplitter::split_comment(std::string_view line) {
  return split_record(line).empty() ? cells_ : Cells();
}

}  // namespace cleave::io
