#pragma once

#include <random>
#include <vector>

#include "cleave/matrix.hpp"
#include "support/whole.hpp"

namespace cleave {

using Numbers = std::vector<double>;

/// The same numbers on every rank.
class Random {
 public:
  explicit Random(unsigned seed) : generator_(seed) {}

  double normal() { return std::normal_distribution<double>()(generator_); }
  double uniform(double low = 0, double high = 1) {
    return std::uniform_real_distribution<double>(low, high)(generator_);
  }
  Numbers normals(Index count) {
    Numbers values(count);
    for (double& value : values) value = normal();
    return values;
  }
  Numbers positives(Index count) {
    Numbers values(count);
    for (double& value : values) value = uniform(0.2, 3);
    return values;
  }
  Rows rows(Index count, Index columns, double density = 1) {
    Rows result(count, Numbers(columns));
    for (Numbers& row : result) {
      for (double& value : row) value = uniform() < density ? normal() : 0;
    }
    return result;
  }

 private:
  std::mt19937_64 generator_;
};

enum class Storage { dense, sparse };

/// Some of the rows, as a matrix.
inline Matrix store(const Rows& rows, Range range, Index columns, Storage storage) {
  DenseMatrix dense{range.size(), columns, {}};
  SparseMatrix sparse{range.size(), columns};
  for (Index i = range.begin; i < range.end; ++i) {
    for (int j = 0; j < columns; ++j) {
      dense.values.push_back(rows[i][j]);
      if (rows[i][j] == 0) continue;
      sparse.indices.push_back(j);
      sparse.values.push_back(rows[i][j]);
    }
    sparse.starts.push_back(std::ssize(sparse.values));
  }
  return storage == Storage::dense ? Matrix(dense) : Matrix(sparse);
}

inline Matrix store(const Rows& rows, Index columns, Storage storage = Storage::dense) {
  return store(rows, {0, std::ssize(rows)}, columns, storage);
}

}  // namespace cleave
