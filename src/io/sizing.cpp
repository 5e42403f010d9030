#include "io/sizing.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"
#include "methods/scheme.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::io {

namespace {

/// A Gram matrix, its factor, and what a step weighs anew.
constexpr double gram_matrices = 3;
/// A factorisation over few ranks also copies large shares of it.
constexpr double large_gram_matrices = 5;

/// Of a fit that eliminates its largest factor, and so exchanges only what concerns other columns.
Sizing size_factor_fit(const DataShape& shape, double data_bytes, double own_rows) {
  // With the 104 bytes of eight sparse entries, a row of a panel takes 250.
  constexpr double working_bytes_per_row = 146;
  constexpr double name_bytes = 150;
  const Index others = shape.columns - shape.largest_factor;
  Sizing sizing = size_share(data_bytes, own_rows, static_cast<double>(others), 0);
  sizing.peak_bytes = size_share(0, 0, static_cast<double>(others), others).peak_bytes +
                      data_bytes + working_bytes_per_row * own_rows +
                      name_bytes * static_cast<double>(shape.columns);
  sizing.iteration = {1, 8 * (others + 1 + std::ssize(IterationFlags().values()))};
  return sizing;
}

}  // namespace

Index largest_factor(std::span<const Category> categories) {
  Index most = 0;
  for (const Category& category : categories)
    most = std::max(most, std::ssize(category.levels) - 1);
  return most;
}

Sizing size_share(double data_bytes, double rows, double columns, Index gram_order) {
  constexpr double program_bytes = 60e6;
  constexpr double fewest_vectors = 6;
  constexpr double most_vectors = 20;
  const double vector_bytes = 8 * (rows + columns);
  const double gram_bytes =
      8 * square(static_cast<double>(std::min(gram_order, largest_gram_order)));
  // The polish may copy a quarter of the data.
  return {
      data_bytes, data_bytes + fewest_vectors * vector_bytes,
      1.25 * data_bytes + most_vectors * vector_bytes + gram_matrices * gram_bytes + program_bytes};
}

Sizing size_fit(const DataShape& shape, Split split, Index ranks) {
  const auto rows = static_cast<double>(shape.rows);
  const auto columns = static_cast<double>(shape.columns);
  const auto share = 1 / static_cast<double>(ranks);
  const bool by_columns = split == Split::columns;
  const double data =
      shape.nonzeros ? 12 * static_cast<double>(*shape.nonzeros) + 8 * (by_columns ? columns : rows)
                     : 8 * rows * columns;
  if (split == Split::rows && shape.nonzeros && shape.largest_factor > 0)
    return size_factor_fit(shape, share * data, share * rows);
  Sizing sizing = size_share(share * data, share * rows, by_columns ? share * columns : columns,
                             std::min(shape.rows, shape.columns));
  // Every rank has the columns' names, and under this split a few vectors over all the rows.
  sizing.peak_bytes += 100 * columns + (by_columns ? 40 * rows : 0);
  // Tall dense data is factorised at any order.
  if (!shape.nonzeros && split == Split::rows && shape.rows >= shape.columns &&
      shape.columns > largest_gram_order)
    sizing.peak_bytes += large_gram_matrices * 8 * (square(columns) - square(largest_gram_order));

  const Index flag_count = std::ssize(IterationFlags().values());
  sizing.iteration = by_columns ? Traffic{2, 8 * (2 * shape.rows + flag_count * ranks)}
                                : Traffic{1, 8 * (shape.columns + 1 + flag_count)};
  return sizing;
}

void check_indexable(const DataShape& shape, Split split) {
  const auto require = [](Index count, std::string_view what) {
    if (count <= limits::columns) return;
    throw InputError(
        fmt::format("the data has {} {}, but the limit is {}", count, what, limits::columns));
  };
  require(shape.columns, "columns");
  if (split == Split::columns) require(shape.rows, "rows in a split by columns");
  Vector::check_length(shape.rows, "rows");
}

}  // namespace cleave::io
