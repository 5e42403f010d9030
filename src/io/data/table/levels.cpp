#include "io/data/table/levels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/limits.hpp"
#include "io/storage.hpp"
#include "io/text/booleans.hpp"
#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "io/unite.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"
#include "parallel/pages.hpp"

namespace cleave::io {
namespace {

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
                        const ColumnWords& words, std::string_view how_many) {
  refuse_first_word(communicator, name, words, [&](const std::string& word) {
    if (!is_numeral(word) && spelling_of(word) != Spelling::word) return explain_stray_word(word);
    return fmt::format(
        "with {}, such as {}, the column looks like identifiers, not categories; "
        "leave it out with {}, or fit an effect for each with {} or {}",
        how_many, excerpt(word), option_name("DataFiles::drop"), option_name("DataFiles::absorb"),
        option_name("DataFiles::categorical"));
  });
}

/// Spellings that differ only in spaces around them are one level. One that always ends in the same
/// blanks keeps them in its name, so that the name matches what R and pandas call it.
std::map<std::string, std::string> name_levels(std::span<const std::string> spellings) {
  std::map<std::string, std::string> names;
  for (const std::string& spelling : spellings) {
    const std::string level = level_of(spelling);
    const bool keeps_spelling = !names.contains(level) && trim(spelling) == clean_label(spelling);
    names[level] = keeps_spelling ? spelling : level;
  }
  return names;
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
  const Index count = std::ssize(levels);
  return 2 * std::ranges::count_if(levels, is_category) <= count ||
         (count >= 10 && 2 * std::ranges::count_if(levels, has_unit) > count);
}

bool are_identifiers(Index levels, Index rows) {
  return (levels >= 10 && 2 * levels > rows) || (levels >= 5 && levels == rows);
}

/// Calls `visit(column, value)` on the nonzero entries that a row of cells expands to.
template <class Visit>
void for_each_feature(ConstSpan cells, std::span<const std::vector<std::string>> levels,
                      const Visit& visit) {
  Index first = 0;
  for (std::size_t j = 0; j < cells.size(); ++j) {
    if (levels[j].empty()) {
      if (cells[j] != 0) visit(first, cells[j]);
      ++first;
    } else {
      if (cells[j] != 0) visit(first + static_cast<Index>(cells[j]) - 1, 1.0);
      first += std::ssize(levels[j]) - 1;
    }
  }
}

/// Calls `visit(i, row)` on each row, and gives back their memory on the way, so that the cells and
/// their expansion are never both held whole.
template <class Visit>
void consume_rows(DenseMatrix& cells, const Visit& visit) {
  const Index block = 1 + (Index{1} << 20) / cells.columns;
  for (Index i = 0; i < cells.rows; ++i) {
    if (i % block == 0) {
      // Two blocks, for the page that lies across their border.
      const Index first = std::max<Index>(i - 2 * block, 0);
      discard_pages(Span(cells.values).subspan(first * cells.columns, (i - first) * cells.columns));
    }
    visit(i, cells.row(i));
  }
}

struct Levels {
  std::vector<std::string> levels;  ///< Without spaces around them, in byte order.
  std::vector<std::string> names;
};

/// Keeps the first spelling of true and of false. If others were dropped, false goes before true.
Levels without_repeated_truths(const Levels& spelt) {
  Levels kept;
  for (std::size_t k = 0; k < spelt.levels.size(); ++k) {
    if (find_same_truth(spelt.levels, spelt.levels[k]).value_or(k) != k) continue;
    kept.levels.push_back(spelt.levels[k]);
    kept.names.push_back(spelt.names[k]);
  }
  if (kept.levels.size() < spelt.levels.size() && are_booleans(spelt.levels) &&
      truth_of(kept.levels.front()) == true) {
    std::ranges::reverse(kept.levels);
    std::ranges::reverse(kept.names);
  }
  return kept;
}

/// Collective. Finds the levels of a column in the rows that were kept, and turns the code that
/// `cell_of(row)` refers to into a position among them.
template <class CellOf>
Levels recode(const Communicator& communicator, Index column, const TableRows& rows,
              const CellOf& cell_of) {
  const ColumnWords& words = rows.words[column];
  std::vector<std::string> labels(words.codes.size());
  for (const auto& [word, code] : words.codes) labels[code] = word;

  const auto code_in_row = [&](Index i) { return static_cast<std::size_t>(cell_of(i)); };
  std::vector<bool> is_used(labels.size());
  for (Index i = 0; i < rows.cells.rows; ++i) is_used[code_in_row(i)] = true;
  std::vector<std::string> used;
  for (std::size_t code = 0; code < labels.size(); ++code) {
    if (is_used[code]) used.push_back(to_utf8(labels[code]));
    labels[code] = level_of(labels[code]);
  }
  Levels spelt;
  for (auto& [level, name] : name_levels(unite(communicator, used))) {
    spelt.levels.push_back(level);
    spelt.names.push_back(std::move(name));
  }
  Levels found = without_repeated_truths(spelt);

  std::map<std::string_view, std::size_t> position_of;
  for (std::size_t k = 0; k < found.levels.size(); ++k) position_of[found.levels[k]] = k;
  std::vector<double> positions(labels.size());
  std::ranges::transform(labels, positions.begin(), [&](const std::string& label) {
    const auto exact = position_of.find(label);
    if (exact != position_of.end()) return exact->second;
    const std::optional<std::size_t> same = find_same_truth(spelt.levels, label);
    return same ? position_of.at(spelt.levels[*same]) : 0;
  });
  for (Index i = 0; i < rows.cells.rows; ++i) cell_of(i) = positions[code_in_row(i)];
  return found;
}

}  // namespace

void refuse_stray_word(const Communicator& communicator, const TableLayout& layout, Index column,
                       const TableRows& rows) {
  refuse_first_word(communicator, layout.columns[column], rows.words[column], explain_stray_word);
}

bool holds_only_booleans(const Communicator& communicator, const ColumnWords& words) {
  const auto is_answer = [](const auto& entry) { return truth_of(entry.first).has_value(); };
  if (!communicator.all(std::ranges::all_of(words.codes, is_answer))) return false;
  std::vector<std::string> own;
  own.reserve(words.codes.size());
  for (const auto& [word, code] : words.codes) own.push_back(word);
  return are_booleans(unite(communicator, own));
}

std::vector<std::string> settle_levels(const Communicator& communicator, const TableLayout& layout,
                                       Index column, TableRows& rows) {
  auto [levels, names] = recode(communicator, column, rows,
                                [&](Index i) -> double& { return rows.cells.row(i)[column]; });
  if (layout.is_categorical(column)) return std::move(names);
  const Index row_total = communicator.sum(rows.cells.rows);
  if (are_booleans(levels)) return std::move(names);
  if (are_quantities(levels)) refuse_stray_word(communicator, layout, column, rows);
  if (are_identifiers(std::ssize(levels), row_total)) {
    refuse_identifiers(communicator, layout.columns[column], rows.words[column],
                       fmt::format("{} different values in {} rows", levels.size(), row_total));
  }
  return std::move(names);
}

std::vector<std::string> settle_labels(const Communicator& communicator, const TableLayout& layout,
                                       TableRows& rows) {
  // Beside more numbers than a classifier has labels, a word is a slip.
  std::vector<std::string> numbers;
  for (const auto& [word, code] : rows.words[layout.features].codes) {
    if (is_numeral(word)) numbers.push_back(level_of(word));
  }
  if (unite(communicator, numbers).size() > 2) {
    refuse_stray_word(communicator, layout, layout.features, rows);
  }
  const ColumnWords& words = rows.words[layout.features];
  std::vector<std::string> own;
  for (const auto& [word, code] : words.codes) own.push_back(word);
  if (std::ssize(unite(communicator, own)) > limits::labels) {
    refuse_first_word(communicator, layout.columns[layout.features], words, [](const auto& word) {
      if (!is_numeral(word) && spelling_of(word) != Spelling::word) return explain_stray_word(word);
      return fmt::format("the target has over {} different values, such as {}", limits::labels,
                         excerpt(word));
    });
  }
  std::vector<std::string> labels =
      recode(communicator, layout.features, rows, [&](Index i) -> double& {
        return rows.target[i];
      }).levels;
  if (!std::ranges::all_of(labels, is_number)) return labels;
  // Its words were all in rows that were left out.
  for (double& value : rows.target) parse_number(labels[static_cast<std::size_t>(value)], value);
  return {};
}

Matrix expand_levels(const Communicator& communicator, DenseMatrix cells,
                     std::span<const std::vector<std::string>> levels) {
  if (std::ranges::all_of(levels, &std::vector<std::string>::empty)) return cells;
  Index columns = 0;
  for (const auto& list : levels) columns += list.empty() ? 1 : std::ssize(list) - 1;
  // The first level has position 0 and no indicator, so cells and features are zero alike.
  const Index nonzeros = std::ssize(cells.values) - std::ranges::count(cells.values, 0.0);
  const bool is_dense =
      prefers_dense(communicator.sum(cells.rows), columns, communicator.sum(nonzeros));

  return agree(communicator, [&]() -> Matrix {
    if (is_dense) {
      DenseMatrix dense{cells.rows, columns, Array<double>(cells.rows * columns)};
      consume_rows(cells, [&](Index i, ConstSpan row) {
        const Span features = dense.row(i);
        std::ranges::fill(features, 0);
        for_each_feature(row, levels, [&](Index j, double x) { features[j] = x; });
      });
      return dense;
    }
    SparseMatrix sparse{.rows = cells.rows, .columns = columns};
    sparse.indices.reserve(nonzeros);
    sparse.values.reserve(nonzeros);
    consume_rows(cells, [&](Index /*i*/, ConstSpan row) {
      for_each_feature(row, levels, [&](Index j, double x) {
        sparse.indices.push_back(static_cast<std::int32_t>(j));
        sparse.values.push_back(x);
      });
      sparse.starts.push_back(std::ssize(sparse.values));
    });
    return sparse;
  });
}

}  // namespace cleave::io
