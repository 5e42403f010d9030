#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "cleave/matrix.hpp"
#include "io/data/row_places.hpp"
#include "io/data/table/layout.hpp"
#include "io/data/table/marks.hpp"
#include "io/text/dictionary.hpp"

namespace cleave::io {

/// The words that one rank met in one column.
struct ColumnWords {
  /// A target's stop growing once they are above limits::labels.
  Dictionary codes;
  /// The first cell that is not a number, unless the column is categorical. The place points into
  /// the layout.
  std::string first;
  Place first_place;
  /// The levels that look like marks of a missing value, and where each was first met.
  std::map<std::string, Place> gap_like;
  /// Once the levels are settled: how many of this rank's rows have each.
  std::vector<Index> level_rows;
};

/// Of the numbers in one column.
struct ColumnSum {
  double sum = 0;
  Index count = 0;
};

/// One rank's rows that have no missing value. Without a target, all rows, and `target` marks those
/// that have one. Codes are then positions among the known levels.
struct TableRows {
  /// A number, or the code of a word, for each feature.
  DenseMatrix cells;
  Array<double> target;
  Array<double> weights;
  RowPlaces places;
  Index rows_seen = 0;
  Index comments = 0;
  /// Whether parsing stopped at a column that may be identifiers.
  bool is_cut_short = false;
  /// The comments that would pass for rows, and the place of the first.
  Index row_like_comments = 0;
  std::string first_row_like_comment;
  /// The cells that each of the missing marks matched.
  std::vector<Index> mark_matches;
  /// By file and column, over the rows that were left out. A row of totals includes them.
  std::map<std::size_t, std::vector<ColumnSum>> left_out;
  // For each column of the layout. These include the rows that were left out.
  std::vector<Index> missing_counts;
  std::vector<Index> word_counts;
  std::vector<ColumnWords> words;
  /// The first number with a leading zero, after its place; or nothing.
  std::vector<std::string> first_codes;
};

/// A bound on the rows that the pieces hold.
[[nodiscard]] Index most_rows(std::span<const TextPiece> pieces, Index columns);

/// Not collective. In the columns listed in `as_text`, numbers get codes and count as words. If it
/// `may_stop`, it does so once most of a long run of rows have a word of their own in some column.
[[nodiscard]] TableRows parse_rows(const DataRequest& request, const TableLayout& layout,
                                   std::span<const TextPiece> pieces,
                                   std::span<const Index> as_text, MarkReader& marks,
                                   bool may_stop);

}  // namespace cleave::io
