#include "io/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "io/text/encoding.hpp"

namespace cleave::io {
namespace {

/// Levenshtein's.
Index edit_distance(std::string_view a, std::string_view b) {
  std::vector<Index> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    Index diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const Index replaced = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, row[j + 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

void Place::refuse(std::string_view cause) const {
  throw InputError(fmt::format("{}: line {}: {}", file, line, cause));
}

std::string Place::of_column(std::string_view column) const {
  return fmt::format("{}: line {}, column {}", file, line, excerpt(column));
}

void Place::refuse(std::string_view column, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", of_column(column), cause));
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown = to_utf8(text);
  if (shown.size() > longest) {
    std::size_t cut = longest;
    while (cut > 0 && continues_character(shown[cut])) --cut;
    shown.erase(cut).append("...");
  }
  std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' '; }, ' ');
  return "'" + shown + "'";
}

std::string list_names(std::span<const std::string> names, std::size_t at_each_end) {
  if (names.size() > 2 * at_each_end + 1) {
    return fmt::format("{}, {} more, {}", list_names(names.first(at_each_end), at_each_end),
                       names.size() - 2 * at_each_end,
                       list_names(names.last(at_each_end), at_each_end));
  }
  std::vector<std::string> excerpts(names.size());
  std::ranges::transform(names, excerpts.begin(), excerpt);
  return fmt::format("{}", fmt::join(excerpts, ", "));
}

std::string suggest_column(std::string_view wanted, std::span<const std::string> names) {
  const auto distance = [folded = lower_case(wanted)](const std::string& name) {
    return edit_distance(folded, lower_case(name));
  };
  const auto nearest = std::ranges::min_element(names, {}, distance);
  if (nearest != names.end() && 2 * distance(*nearest) <= std::ssize(wanted)) {
    return fmt::format("did you mean {}?", excerpt(*nearest));
  }
  return "the columns are " + list_names(names);
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) {
    if ('A' <= letter && letter <= 'Z') letter += 'a' - 'A';
  }
  return lowered;
}

}  // namespace cleave::io
