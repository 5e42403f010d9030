#include "io/data/table/levels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "io/limits.hpp"
#include "io/text/booleans.hpp"
#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "io/unite.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

/// A sample of so many levels shows well enough what kind most of them are.
constexpr std::size_t most_judged_levels = 2'000;
/// Up to so many, identifiers are listed before they are refused, which gives a closer diagnosis.
constexpr Index most_listed_identifiers = 10'000;

std::string explain_stray_word(const std::string& word) {
  const bool may_be_gap = spelling_of(word) == Spelling::word;
  return fmt::format("{}; correct it, {}or leave the column out with {}", why_not_a_number(word),
                     may_be_gap ? fmt::format("list it in {} if it marks a missing value, ",
                                              option_name("TableOptions::missing_marks"))
                                : "",
                     option_name("DataFiles::drop"));
}

/// Collective. Throws at the column's first word, which the lowest rank with any word holds.
template <class Explain>
void refuse_first_word(const Communicator& communicator, std::string_view name,
                       const ColumnWords& words, const Explain& explain) {
  agree(communicator, [&] {
    if (!words.first.empty()) words.first_place.refuse(name, explain(words.first));
  });
}

/// Collective. Throws for a column with too many different words.
void refuse_identifiers(const Communicator& communicator, std::string_view name,
                        const ColumnWords& words, Index levels, Index rows,
                        bool is_estimate = false) {
  refuse_first_word(communicator, name, words, [&](const std::string& word) {
    if (!is_numeral(word) && spelling_of(word) != Spelling::word) return explain_stray_word(word);
    return fmt::format(
        "with {}{} different values in {} rows, such as {}, the column looks like identifiers, not "
        "categories; "
        "leave it out with {}, or fit an effect for each with {} or {}",
        is_estimate ? "about " : "", levels, rows, excerpt(word), option_name("DataFiles::drop"),
        option_name("DataFiles::absorb"), option_name("DataFiles::categorical"));
  });
}

bool is_category(const std::string& level) {
  return !is_numeral(level) && spelling_of(level) == Spelling::word;
}

/// Such as "12 kg", but not "18-25".
bool has_unit(std::string_view level) {
  double amount = 0;
  return take_number(level, amount) && std::ranges::none_of(level, is_digit);
}

/// Whether the levels are mostly numbers, however written, or dates.
bool are_quantities(std::span<const std::string> levels) {
  const std::size_t stride = 1 + levels.size() / most_judged_levels;
  Index count = 0;
  Index categories = 0;
  Index with_units = 0;
  for (std::size_t k = 0; k < levels.size(); k += stride) {
    ++count;
    categories += is_category(levels[k]) ? 1 : 0;
    with_units += has_unit(levels[k]) ? 1 : 0;
  }
  return 2 * categories <= count || (count >= 10 && 2 * with_units > count);
}

bool are_identifiers(Index levels, Index rows) {
  return (levels >= 10 && 2 * levels > rows) || (levels >= 5 && levels == rows);
}

/// Collective. Refuses a long column of identifiers before every rank is given their list.
void refuse_many_identifiers(const Communicator& communicator, std::string_view name,
                             const ColumnWords& words, std::span<const Index> uses, Index rows) {
  const auto are_too_many = [rows](Index levels) {
    return levels > most_listed_identifiers && are_identifiers(levels, rows);
  };
  if (!are_too_many(communicator.sum(words.codes.size()))) return;
  std::vector<std::size_t> hashes = agree(communicator, [&] {
    std::vector<std::size_t> own;
    for (Index code = 0; code < words.codes.size(); ++code) {
      if (uses[code] > 0) own.push_back(std::hash<std::string>()(level_of(words.codes.word(code))));
    }
    return own;
  });
  const Index levels = count_distinct(communicator, std::move(hashes));
  if (are_too_many(levels)) refuse_identifiers(communicator, name, words, levels, rows);
}

struct Levels {
  std::vector<std::string> levels;  ///< Without spaces around them, in byte order.
  std::vector<std::string> names;
};

/// Spellings that differ only in spaces around them are one level. One that always ends in the same
/// blanks keeps them in its name, so that the name matches what R and pandas call it.
Levels name_levels(std::vector<std::string> spellings) {
  std::vector<std::string> levels(spellings.size());
  std::ranges::transform(spellings, levels.begin(), level_of);
  if (levels == spellings) return {std::move(levels), std::move(spellings)};

  std::vector<std::size_t> order(levels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) -> const std::string& { return levels[k]; });
  Levels named;
  for (const std::size_t k : order) {
    if (!named.levels.empty() && named.levels.back() == levels[k]) {
      named.names.back() = levels[k];
      continue;
    }
    named.levels.push_back(levels[k]);
    named.names.push_back(trim(spellings[k]) == clean_label(spellings[k]) ? spellings[k]
                                                                          : levels[k]);
  }
  return named;
}

/// Keeps the first spelling of true and of false, and returns the level that each other one joins.
/// If there are others, false goes before true.
std::map<std::string, std::string> join_repeated_truths(Levels& found) {
  std::map<std::string, std::string> joined;
  std::vector<std::size_t> repeats;
  for (std::size_t k = 0; k < found.levels.size(); ++k) {
    const std::size_t first = find_same_truth(found.levels, found.levels[k]).value_or(k);
    if (first == k) continue;
    joined[found.levels[k]] = found.levels[first];
    repeats.push_back(k);
  }
  if (repeats.empty()) return joined;
  std::ranges::reverse(repeats);
  const bool is_reversed = are_booleans(found.levels) && truth_of(found.levels.front()) == true;
  for (std::vector<std::string>* list : {&found.levels, &found.names}) {
    for (const std::size_t k : repeats) list->erase(list->begin() + static_cast<Index>(k));
    if (is_reversed) std::ranges::reverse(*list);
  }
  return joined;
}

/// One column of a rank's rows, which holds the codes of words.
struct CodeColumn {
  Span cells;
  Index first = 0;
  Index stride = 1;

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Index at = first; at < std::ssize(cells); at += stride) visit(cells[at]);
  }
};

/// How many rows have each code.
std::vector<Index> count_uses(const CodeColumn& column, const Dictionary& codes) {
  std::vector<Index> uses(codes.size());
  column.for_each([&](double code) { ++uses[static_cast<Index>(code)]; });
  return uses;
}

/// Collective. The levels of the words that are in use, and for each of those its position.
std::pair<Levels, std::vector<Index>> find_levels(const Communicator& communicator,
                                                  const Dictionary& codes,
                                                  std::span<const Index> uses) {
  std::vector<std::string> spellings = agree(communicator, [&] {
    std::vector<std::string> used;
    used.reserve(codes.size());
    for (Index code = 0; code < codes.size(); ++code) {
      if (uses[code] > 0) used.push_back(to_utf8(codes.word(code)));
    }
    return used;
  });
  spellings = unite(communicator, spellings);
  return agree(communicator, [&] {
    Levels found = name_levels(std::move(spellings));
    const std::map<std::string, std::string> joined = join_repeated_truths(found);
    Dictionary position_of(std::ssize(found.levels));
    for (const std::string& level : found.levels) position_of.add(level);
    std::vector<Index> positions(codes.size());
    for (Index code = 0; code < codes.size(); ++code) {
      const std::string level = level_of(codes.word(code));
      const auto other = joined.find(level);
      positions[code] = position_of.find(other == joined.end() ? level : other->second).value_or(0);
    }
    return std::pair(std::move(found), std::move(positions));
  });
}

void recode(const CodeColumn& column, std::span<const Index> positions) {
  column.for_each(
      [&](double& code) { code = static_cast<double>(positions[static_cast<Index>(code)]); });
}

}  // namespace

void refuse_stray_word(const Communicator& communicator, const TableLayout& layout, Index column,
                       const TableRows& rows) {
  refuse_first_word(communicator, layout.columns[column], rows.words[column], explain_stray_word);
}

bool holds_only_booleans(const Communicator& communicator, const ColumnWords& words) {
  bool has_other_word = false;
  for (Index code = 0; code < words.codes.size() && !has_other_word; ++code)
    has_other_word = !truth_of(words.codes.word(code));
  return !communicator.any(has_other_word) &&
         are_booleans(unite(communicator, words.codes.words()));
}

std::vector<std::string> settle_levels(const Communicator& communicator, const TableLayout& layout,
                                       Index column, TableRows& rows) {
  const std::string& name = layout.columns[column];
  ColumnWords& words = rows.words[column];
  const CodeColumn cells{rows.cells.values, column, rows.cells.columns};
  const std::vector<Index> uses = count_uses(cells, words.codes);
  const Index row_total = communicator.sum(rows.cells.rows);
  const bool is_guessed = !layout.is_categorical(column);
  if (is_guessed) refuse_many_identifiers(communicator, name, words, uses, row_total);

  auto [found, positions] = find_levels(communicator, words.codes, uses);
  const Index count = std::ssize(found.levels);
  if (is_guessed && !are_booleans(found.levels)) {
    if (are_quantities(found.levels)) refuse_stray_word(communicator, layout, column, rows);
    if (are_identifiers(count, row_total))
      refuse_identifiers(communicator, name, words, count, row_total);
  }
  recode(cells, positions);
  words.level_rows.assign(count, 0);
  for (std::size_t code = 0; code < uses.size(); ++code) {
    if (uses[code] > 0) words.level_rows[positions[code]] += uses[code];
  }
  return std::move(found.names);
}

void refuse_evident_identifiers(const Communicator& communicator, const TableLayout& layout,
                                const TableRows& rows, const LevelEstimate& estimate) {
  for (Index column = 0; column < layout.features; ++column) {
    const Index levels = std::min(estimate.levels[column], estimate.rows);
    // A tenth is a dozen standard errors of the estimate.
    if (layout.is_categorical(column) || !are_identifiers(levels - levels / 10, estimate.rows))
      continue;
    refuse_identifiers(communicator, layout.columns[column], rows.words[column], levels,
                       estimate.rows, true);
  }
}

std::vector<std::string> settle_labels(const Communicator& communicator, const TableLayout& layout,
                                       TableRows& rows) {
  const ColumnWords& words = rows.words[layout.features];
  const std::vector<std::string> spellings = unite(communicator, words.codes.words());
  // Beside more numbers than a classifier has labels, a word is a slip.
  Dictionary numbers;
  for (const std::string& word : spellings) {
    if (is_numeral(word)) numbers.add(level_of(word));
  }
  if (numbers.size() > 2) refuse_stray_word(communicator, layout, layout.features, rows);
  if (std::ssize(spellings) > limits::labels) {
    refuse_first_word(communicator, layout.columns[layout.features], words, [](const auto& word) {
      if (!is_numeral(word) && spelling_of(word) != Spelling::word) return explain_stray_word(word);
      return fmt::format("the target has over {} different values, such as {}", limits::labels,
                         excerpt(word));
    });
  }
  const CodeColumn target{rows.target};
  auto [found, positions] = find_levels(communicator, words.codes, count_uses(target, words.codes));
  recode(target, positions);
  std::vector<std::string> labels = std::move(found.levels);
  if (!std::ranges::all_of(labels, is_number)) return labels;
  // Its words were all in rows that were left out.
  for (double& value : rows.target) parse_number(labels[static_cast<std::size_t>(value)], value);
  return {};
}

}  // namespace cleave::io
