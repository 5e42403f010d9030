#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cleave/array.hpp"
#include "cleave/types.hpp"
#include "parallel/partition.hpp"

namespace cleave::operators {

/// The indicator columns of one rank's rows, stored as codes. A factor is a set of such columns of
/// which no row has two.
///
/// The columns of the shared factors come first, and every rank has them all. One more factor is
/// owned: all rows of one of its levels lie together on one rank, and only that has its column.
struct FactorCodes {
  /// Where each shared factor's columns begin, and where the last one's end.
  std::vector<Index> factor_starts = {0};
  /// For each row, its column in each shared factor; `shared_columns()` where it has none.
  Array<std::int32_t> codes;
  /// Where the rows of each owned level begin, and where the last one's end. Later rows have none.
  Array<Index> level_starts = {0};

  [[nodiscard]] Index shared_factors() const { return std::ssize(factor_starts) - 1; }
  [[nodiscard]] Index shared_columns() const { return factor_starts.back(); }
  [[nodiscard]] Index levels() const { return std::ssize(level_starts) - 1; }
  [[nodiscard]] Index columns() const { return shared_columns() + levels(); }
  [[nodiscard]] Index entries() const { return std::ssize(codes) + level_starts.back(); }
  [[nodiscard]] Range rows_of(Index level) const {
    return {level_starts[level], level_starts[level + 1]};
  }

  /// Calls visit(level, its rows among these) for each owned level that has some.
  template <class Visit>
  void for_each_level(Range rows, const Visit& visit) const {
    Index level = std::ranges::upper_bound(level_starts, rows.begin) - level_starts.begin() - 1;
    for (; level < levels() && level_starts[level] < rows.end; ++level)
      visit(level, overlap(rows_of(level), rows));
  }

  /// Calls visit(row, column) for each entry of the first `rows` rows.
  template <class Visit>
  void for_each_entry(Index rows, const Visit& visit) const {
    const Index count = shared_factors();
    for (Index i = 0; i < rows; ++i) {
      for (Index k = i * count; k < (i + 1) * count; ++k) {
        if (codes[k] < shared_columns()) visit(i, Index{codes[k]});
      }
    }
    for_each_level({0, rows}, [&](Index level, Range part) {
      for (Index i = part.begin; i < part.end; ++i) visit(i, shared_columns() + level);
    });
  }
};

/// The two products with those columns, a panel of rows at a time.
class FactorProducts {
 public:
  /// `x` is read by `add_fits`, and `out` is added to by `add_adjoint`. Either may be empty.
  FactorProducts(const FactorCodes& factors, ConstSpan x, Span out);
  FactorProducts(const FactorProducts&) = delete;
  FactorProducts& operator=(const FactorProducts&) = delete;
  /// Completes `out`.
  ~FactorProducts();

  void add_fits(Index first_row, Span panel) const;
  void add_adjoint(Index first_row, ConstSpan panel);

 private:
  const FactorCodes& factors_;
  ConstSpan x_;
  Span out_;
  // The shared entries, and one more for rows that have no level, which so need no branch.
  std::vector<double> shared_x_;
  std::vector<double> shared_out_;
};

}  // namespace cleave::operators
