#pragma once

#include <gmock/gmock.h>

#include "cleave/regression.hpp"
#include "parallel/partition.hpp"
#include "support/reference.hpp"

namespace cleave {

/// A whole data set, which every rank of a test holds.
struct Table {
  Rows rows;
  Numbers target;
  Numbers weights;

  [[nodiscard]] Index columns() const { return std::ssize(rows.front()); }
  [[nodiscard]] double weight(std::size_t row) const { return weights.empty() ? 1 : weights[row]; }

  /// Gaussian columns, and Cauchy noise about a plane.
  static Table random(unsigned seed, Index count, Index columns, double density = 1) {
    Random random(seed);
    Table table{random.rows(count, columns, density)};
    table.target = reference::times(table.rows, random.normals(columns));
    for (double& value : table.target) value += 3 + random.normal() / random.normal();
    return table;
  }

  template <class ValueOf>
  void add_column(const ValueOf& value_of) {
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(value_of(i));
  }

  [[nodiscard]] Dataset share(Split split = Split::rows, Storage storage = Storage::dense) const {
    const auto mine = [](Index total) { return Partition::even(total, world().size()).part(world().rank()); };
    const Range own = mine(std::ssize(rows));
    Dataset data{MPI_COMM_WORLD, split};
    data.features = split == Split::rows
                        ? store(rows, own, columns(), storage)
                        : store(transposed(rows, columns()), mine(columns()), std::ssize(rows), storage);
    data.target.assign(target.begin() + own.begin, target.begin() + own.end);
    if (!weights.empty()) data.weights.assign(weights.begin() + own.begin, weights.begin() + own.end);
    return data;
  }
};

}  // namespace cleave
