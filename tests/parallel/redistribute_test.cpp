#include "parallel/redistribute.hpp"

#include <gmock/gmock.h>

#include "parallel/local_transpose.hpp"
#include "support/whole.hpp"

namespace cleave {
namespace {

/// Row i has i + 1 entries at most, so equal numbers of rows are unequal work.
Rows staircase(Index rows, Index columns) {
  Rows result(rows, std::vector<double>(columns));
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < std::min(i + 1, columns); ++j) result[i][j] = 1000 * i + j + 1;
  }
  return result;
}

Matrix store(const Rows& rows, Range mine, bool is_sparse) {
  const Index columns = std::ssize(rows.front());
  DenseMatrix dense{.rows = mine.size(), .columns = columns};
  SparseMatrix sparse{.rows = mine.size(), .columns = columns};
  for (Index i = mine.begin; i < mine.end; ++i) {
    for (std::int32_t j = 0; j < columns; ++j) {
      dense.values.push_back(rows[i][j]);
      if (rows[i][j] == 0) continue;
      sparse.indices.push_back(j);
      sparse.values.push_back(rows[i][j]);
    }
    sparse.starts.push_back(std::ssize(sparse.values));
  }
  return is_sparse ? Matrix(sparse) : Matrix(dense);
}

Range even_share(Index total) {
  return Partition::even(total, world().size()).part(world().rank());
}

class Redistribute : public testing::TestWithParam<bool> {};
INSTANTIATE_TEST_SUITE_P(DenseAndSparse, Redistribute, testing::Bool());

TEST_P(Redistribute, TransposesEveryShape) {
  for (const auto& [rows, columns] : {std::pair{1, 1}, {2, 7}, {7, 2}, {150, 70}, {3, 0}}) {
    const Rows expected = staircase(rows, columns);
    const Matrix result = transpose(world(), store(expected, even_share(rows), GetParam()));
    EXPECT_EQ(whole_rows(result), transposed(expected, columns));
    EXPECT_TRUE(is_ordered(result));
  }
}

TEST_P(Redistribute, SpreadsTheWorkOfOneRank) {
  const Index size = 90;
  const Rows expected = staircase(size, size);
  const Matrix held = store(expected, {0, world().is_root() ? size : 0}, GetParam());
  const Matrix result = redistribute(world(), held, balance_rows(world(), held));
  EXPECT_EQ(whole_rows(result), expected);
  const Index work = entry_count(result) + row_count(result);
  EXPECT_NEAR(work, 1.0 * world().sum(work) / world().size(), size + 1);
}

TEST(BalanceRows, LeavesNearlyEqualPartsAlone) {
  const Index rows = 100 + 2 * world().rank();
  const Matrix held = DenseMatrix{rows, 1, Array<double>(rows, 1.0)};
  EXPECT_EQ(balance_rows(world(), held).part(world().rank()).size(), rows);
}

TEST(RedistributeEntries, KeepsTheirOrder) {
  const bool is_last = world().rank() == world().size() - 1;
  const Array<double> entries =
      redistribute(world(), is_last ? Array<double>{1, 2, 3, 4} : Array<double>(),
                   Partition::even(4, world().size()));
  EXPECT_EQ(std::ssize(entries), even_share(4).size());
  EXPECT_THAT(whole(entries), testing::ElementsAre(1, 2, 3, 4));
}

}  // namespace
}  // namespace cleave
