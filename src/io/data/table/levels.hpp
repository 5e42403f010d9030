#pragma once

#include <string>
#include <vector>

#include "io/data/table/level_estimate.hpp"
#include "io/data/table/rows.hpp"

namespace cleave::io {

/// Collective. Whether every word is a spelling of true or of false.
[[nodiscard]] bool holds_only_booleans(const Communicator& communicator, const ColumnWords& words);

/// Collective. The levels of a text column in the rows that were kept, in byte order. Replaces its
/// codes in `rows.cells` by positions in that list. Refuses a column that does not hold categories:
/// numbers in disguise, dates or identifiers.
[[nodiscard]] std::vector<std::string> settle_levels(const Communicator& communicator,
                                                     const TableLayout& layout, Index column,
                                                     TableRows& rows);

/// Collective. Refuses a column that is identifiers by a wide margin, though not all was parsed.
void refuse_evident_identifiers(const Communicator& communicator, const TableLayout& layout,
                                const TableRows& rows, const LevelEstimate& estimate);

/// Collective. Like `settle_levels`, for a target of text, which may be any words. Returns none if
/// only numbers are left, which the target then holds.
[[nodiscard]] std::vector<std::string> settle_labels(const Communicator& communicator,
                                                     const TableLayout& layout, TableRows& rows);

/// Collective. Throws for a column of numbers that holds a word, and quotes the first such word.
void refuse_stray_word(const Communicator& communicator, const TableLayout& layout, Index column,
                       const TableRows& rows);

}  // namespace cleave::io
