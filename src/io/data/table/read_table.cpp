#include <fmt/format.h>

#include <algorithm>

#include "io/data/readers.hpp"
#include "io/data/table/indicators.hpp"
#include "io/data/table/level_estimate.hpp"
#include "io/data/table/levels.hpp"
#include "io/data/table/missing_marks.hpp"
#include "io/data/table/notes.hpp"
#include "io/data/table/totals.hpp"
#include "io/storage.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

/// Such as "37 in 'ozone', 7 in 'sun'", for the columns that lack the most.
std::string describe_missing(const TableLayout& layout, std::span<const Index> counts) {
  constexpr std::size_t listed = 5;
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < counts.size(); ++column) {
    if (counts[column] > 0) columns.push_back(column);
  }
  std::ranges::sort(columns, {}, [&](std::size_t j) { return std::pair(-counts[j], j); });
  std::vector<std::string> parts;
  for (const std::size_t j : std::span(columns).first(std::min(listed, columns.size()))) {
    parts.push_back(fmt::format("{} in {}", counts[j], excerpt(layout.columns[j])));
  }
  return fmt::format("{}{}", fmt::join(parts, ", "), columns.size() > listed ? ", ..." : "");
}

struct MixedColumns {
  std::vector<Index> all;
  /// The features whose words are few, but may be booleans among ones and zeros.
  std::vector<Index> perhaps_boolean;
};

/// Collective. The columns that have both numbers and words. Throws if a feature's words are few.
MixedColumns mixed_columns(const Communicator& communicator, const TableLayout& layout,
                           const TableRows& rows) {
  MixedColumns mixed;
  for (Index column = 0; column < std::ssize(layout.columns); ++column) {
    const Index words = rows.word_counts[column];
    const Index numbers = rows.rows_seen - rows.missing_counts[column] - words;
    if (words == 0 || numbers == 0) continue;
    if (numbers >= words && column < layout.features) {
      if (!holds_only_booleans(communicator, rows.words[column]))
        refuse_stray_word(communicator, layout, column, rows);
      mixed.perhaps_boolean.push_back(column);
    }
    mixed.all.push_back(column);
  }
  return mixed;
}

/// Collective. Parses the rows so that a column holds either numbers or codes, and sums the counts
/// over the ranks. What only all the rows can show may call for another reading.
TableRows read_typed_rows(const Communicator& communicator, const DataRequest& request,
                          const TableLayout& layout, std::span<const TextPiece> pieces) {
  const TableHeader& first = layout.files.front().header;
  const std::optional<char> given = request.table.decimal_mark;
  std::vector<Index> as_text = layout.categorical;
  TableRows rows;
  // The estimate of levels does not match marks by value, and so might count other rows.
  bool may_stop = !MissingMarks(request.table.missing_marks).has_numbers();
  const auto parse = [&](MarkReader marks) {
    const auto attempt = [&] {
      rows = {};
      rows = agree(communicator,
                   [&] { return parse_rows(request, layout, pieces, as_text, marks, may_stop); });
    };
    attempt();
    if (communicator.any(rows.is_cut_short)) {
      refuse_evident_identifiers(communicator, layout, rows,
                                 estimate_levels(communicator, request, layout, pieces));
      may_stop = false;
      attempt();
    }
    rows.rows_seen = communicator.sum(rows.rows_seen);
    rows.comments = communicator.sum(rows.comments);
    communicator.sum_each(rows.missing_counts);
    communicator.sum_each(rows.word_counts);
    return marks;
  };
  const MarkReader fresh(given.value_or(first.likely_mark), given.has_value());
  MarkReader marks = parse(fresh);
  // Numbers among many words are levels, named as they are spelt.
  if (const MixedColumns mixed = mixed_columns(communicator, layout, rows); !mixed.all.empty()) {
    as_text.insert(as_text.end(), mixed.all.begin(), mixed.all.end());
    marks = parse(fresh);
    for (const Index column : mixed.perhaps_boolean) {
      if (!holds_only_booleans(communicator, rows.words[column]))
        refuse_stray_word(communicator, layout, column, rows);
    }
  }
  if (const auto mark = marks.settle(communicator, request, first.dialect.separator)) {
    parse({*mark, true});
  }
  report_on_lines(communicator, request, rows);
  return rows;
}

/// Collective.
DataShape table_shape(const Communicator& communicator, const TableLayout& layout,
                      std::span<const TextPiece> pieces) {
  const Index rows = most_rows(pieces, std::ssize(layout.columns));
  return {communicator.sum(rows), layout.features, {}, true};
}

/// Widens the shape of a table whose columns have so many levels, or none for numbers.
void add_indicators(DataShape& shape, std::span<const Index> levels) {
  Index entries = 0;
  shape.columns = 0;
  for (const Index count : levels) {
    shape.columns += count == 0 ? 1 : count - 1;
    shape.largest_factor = std::max(shape.largest_factor, count - 1);
    entries += count == 0 ? shape.rows : shape.rows - shape.rows / count;
  }
  if (!prefers_dense(shape.rows, shape.columns, entries)) shape.nonzeros = entries;
}

}  // namespace

Dataset read_table(const Communicator& communicator, const DataRequest& request,
                   RowPlaces& places) {
  const TableLayout layout = agree(communicator, [&] { return TableLayout::read(request); });
  report_on_layout(request, layout);
  const std::vector<TextPiece> pieces = divide_text(communicator, layout.bodies());
  DataShape shape = table_shape(communicator, layout, pieces);
  if (request.on_shape_alone)
    add_indicators(shape, estimate_levels(communicator, request, layout, pieces).levels);
  if (!admit(communicator, request, shape)) return {};
  TableRows rows = read_typed_rows(communicator, request, layout, pieces);
  settle_totals(communicator, request, layout, rows);
  const Index dropped = rows.rows_seen - communicator.sum(rows.cells.rows);
  const std::string missing = describe_missing(layout, rows.missing_counts);
  if (dropped > 0 && dropped == rows.rows_seen) {
    throw InputError(fmt::format("{}: every row has a missing value ({}); {} leaves a column out",
                                 describe_files(request), missing, option_name("DataFiles::drop")));
  }

  std::vector<std::vector<std::string>> levels(layout.features);
  for (Index column = 0; column < layout.features; ++column) {
    if (rows.word_counts[column] == 0) continue;
    levels[column] = settle_levels(communicator, layout, column, rows);
  }
  std::vector<std::string> labels;
  if (rows.word_counts[layout.features] > 0) labels = settle_labels(communicator, layout, rows);
  warn_of_gap_like_levels(communicator, request, layout, rows, layout.features, labels);
  std::vector<std::string> names =
      agree(communicator, [&] { return layout.feature_names(levels); });
  report_on_table(communicator, request, layout, rows, levels);
  if (dropped > 0) {
    report(request, Severity::warning,
           fmt::format("left out {} of {} rows for missing values ({})", dropped, rows.rows_seen,
                       missing));
  }
  places = std::move(rows.places);
  rows.words.clear();
  Matrix features = expand_levels(communicator, std::move(rows.cells), levels);
  std::vector<Category> categories;
  for (Index column = 0; column < layout.features; ++column) {
    if (rows.word_counts[column] > 0)
      categories.push_back({layout.columns[column], std::move(levels[column])});
  }
  return {.features = std::move(features),
          .target = std::move(rows.target),
          .weights = std::move(rows.weights),
          .feature_names = std::move(names),
          .categories = std::move(categories),
          .labels = std::move(labels),
          .rows_dropped = dropped,
          .absorbed = layout.absorbed};
}

Dataset read_table_for(const Communicator& communicator, const DataRequest& request, const Fit& fit,
                       RowPlaces& places) {
  const TableLayout layout =
      agree(communicator, [&] { return TableLayout::read_for(request, fit); });
  report_on_layout(request, layout);
  const std::vector<TextPiece> pieces = divide_text(communicator, layout.bodies());
  if (!admit(communicator, request, table_shape(communicator, layout, pieces))) return {};
  TableRows rows = read_typed_rows(communicator, request, layout, pieces);

  const auto is_unknown = [](double offset) { return std::isnan(offset); };
  if (const auto incomplete =
          communicator.sum<Index>(std::ranges::count_if(rows.target, is_unknown))) {
    report(request, Severity::warning,
           fmt::format("{} of {} rows get no prediction, for missing values ({})", incomplete,
                       rows.rows_seen, describe_missing(layout, rows.missing_counts)));
  }
  places = std::move(rows.places);
  return {.features = expand_levels(communicator, std::move(rows.cells), layout.known_levels),
          .target = std::move(rows.target),
          .feature_names = layout.feature_names(layout.known_levels)};
}

}  // namespace cleave::io
