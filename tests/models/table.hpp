#pragma once

#include <gmock/gmock.h>

#include <numeric>

#include "cleave/regression.hpp"
#include "parallel/partition.hpp"
#include "support/reference.hpp"

namespace cleave {

/// A whole data set, which every rank of a test holds.
struct Table {
  Rows rows;
  Numbers target;
  Numbers weights;
  Range absorbed;  ///< The indicators of a factor that is not penalised.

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

  /// The table that a loss can fit: for a classifier, with the labels 1 and -1 on the two sides
  /// of 3.
  [[nodiscard]] Table suited_to(Loss loss) const {
    Table table = *this;
    for (double& value : table.target) {
      if (is_classifier(loss)) value = value > 3 ? 1 : -1;
    }
    return table;
  }

  [[nodiscard]] Table sorted_by_target() const {
    std::vector<std::size_t> order(rows.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [this](std::size_t i) { return std::pair(target[i], i); });
    Table table{.absorbed = absorbed};
    for (const std::size_t i : order) {
      table.rows.push_back(rows[i]);
      table.target.push_back(target[i]);
      if (!weights.empty()) table.weights.push_back(weights[i]);
    }
    return table;
  }

  template <class ValueOf>
  void add_column(const ValueOf& value_of) {
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(value_of(i));
  }

  /// Appends an indicator for each level but 0, and returns their columns.
  Range add_factor(const std::vector<Index>& levels) {
    const Index first = columns();
    for (Index level = 1; level <= std::ranges::max(levels); ++level)
      add_column([&](std::size_t i) { return levels[i] == level ? 1.0 : 0.0; });
    return {first, columns()};
  }

  [[nodiscard]] Dataset share(Split split = Split::rows, Storage storage = Storage::dense) const {
    const auto mine = [](Index total) {
      return Partition::even(total, world().size()).part(world().rank());
    };
    const Range own = mine(std::ssize(rows));
    Dataset data{MPI_COMM_WORLD, split};
    data.features = split != Split::columns ? store(rows, own, columns(), storage)
                                            : store(transposed(rows, columns()), mine(columns()),
                                                    std::ssize(rows), storage);
    data.target.assign(target.begin() + own.begin, target.begin() + own.end);
    if (!weights.empty())
      data.weights.assign(weights.begin() + own.begin, weights.begin() + own.end);
    if (absorbed.empty()) return data;
    data.absorbed = {"unit"};
    data.categories = {{"unit", {"first"}}};
    for (Index j = 0; j < columns(); ++j) {
      data.feature_names.push_back((absorbed.contains(j) ? "unit=" : "x") + std::to_string(j));
      if (absorbed.contains(j)) data.categories[0].levels.push_back(std::to_string(j));
    }
    return data;
  }
};

}  // namespace cleave
