#pragma once

#include <optional>
#include <span>

#include "cleave/dataset.hpp"
#include "cleave/result.hpp"
#include "parallel/communicator.hpp"
#include "parallel/memory.hpp"

namespace cleave::io {

/// What is known of a data set before it is read.
struct DataShape {
  Index rows = 0;
  Index columns = 0;
  std::optional<Index> nonzeros;  ///< Unset for dense data.
  /// Of a text file, whose lines may not all be rows, and whose levels are not counted exactly.
  bool is_approximate = false;
  Index largest_factor = 0;  ///< The most columns that one text column gives, if that is known.

  /// Such a factor is eliminated by the ranks that hold its rows.
  [[nodiscard]] bool has_dominant_factor() const { return 2 * largest_factor > columns; }
};

/// The most indicators that one of them has.
[[nodiscard]] Index largest_factor(std::span<const Category> categories);

[[nodiscard]] Sizing size_fit(const DataShape& shape, Split split, Index ranks);

/// Throws InputError if the data has more rows or columns than this build can index.
void check_indexable(const DataShape& shape, Split split);

/// The memory of a rank that holds so much data, so many rows and so many variables.
[[nodiscard]] Sizing size_share(double data_bytes, double rows, double columns, Index gram_order);

}  // namespace cleave::io
