#include "io/data/reading.hpp"

namespace cleave::io {
namespace {

std::string market(const std::string& rest) { return "%%MatrixMarket matrix " + rest; }

class MatrixMarket : public Reading {
 protected:
  MatrixMarket() {
    request.rhs = write_gzipped("rhs", market("array real general\n3 1\n7\n0\n9\n"));
  }

  void expect_matrix(const std::string& rest, const Rows& rows) {
    SCOPED_TRACE(rest);
    given({market(rest)});
    expect_data({rows, {7, 0, 9}});
  }
};

TEST_F(MatrixMarket, ReadsEveryCoordinateKind) {
  expect_matrix(
      "Coordinate REAL general\r\n% note\r\n\r\n 3  2 4\r\n3 1 1.5\n1\t2 2\n\n3 1 1\n2 2 -4",
      {{0, 2}, {0, -4}, {2.5, 0}});
  expect_matrix("coordinate pattern symmetric\n3 3 2\n3 1\n2 2\n",
                {{0, 0, 1}, {0, 1, 0}, {1, 0, 0}});
  expect_matrix("coordinate integer skew-symmetric\n3 3 1\n2 1 5\n",
                {{0, -5, 0}, {5, 0, 0}, {0, 0, 0}});
}

TEST_F(MatrixMarket, ArraysRunDownTheColumns) {
  expect_matrix("array real general\n3 2\n1\n2\n3\n4\n5\n6\n", {{1, 4}, {2, 5}, {3, 6}});
  expect_matrix("array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", {{1, 2, 3}, {2, 4, 5}, {3, 5, 6}});
  expect_matrix("array real skew-symmetric\n3 3\n1\n2\n3\n", {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});
}

TEST_F(MatrixMarket, FilesStackAndTheTargetMayBeASparseRow) {
  given({market("array real general\n1 2\n1\n2\n"),
         market("coordinate real general\n2 2 1\n2 1 3\n")});
  request.rhs = folder.write("row", market("coordinate real general\n1 3 1\n1 2 8\n"));
  expect_data({{{1, 2}, {0, 0}, {3, 0}}, {0, 8, 0}});
}

TEST_F(MatrixMarket, BadFilesAreRefused) {
  const std::string general = market("coordinate real general\n");
  expect_refusal(market("coordinate complex general\n3 1 0\n"), "line 1: complex matrices");
  expect_refusal(general, {"ends", "size line"});
  expect_refusal(general + "3 2 2\n1 1 1\n", {"line 2", "2 entries"});
  expect_refusal(general + "3 2 2\n1 1 1\n0 1 1\n", {"line 4", "row 0", "column 1"});
  expect_refusal(general + "3 2 2\n1 1 1\n2 1\n", {"line 4", "'2 1'"});
  expect_refusal(general + "3 2 1\n1 1 inf\n", {"line 3", "'inf'"});
  expect_refusal(general + "3 2 2\n1 1 1e308\n1 1 1e308\n", "add up to infinity");
  expect_refusal(general + "4 2 0\n", {"3 x 1", "DataFiles::rhs", "4 rows"});
  expect_refusal(market("coordinate real symmetric\n3 3 2\n1 2 1\n2 1 1\n"), "entries in both");
  expect_refusal(market("array real general\n3 2\n1 2\n3 4\n5 6\n"), "line 3: '1 2'");
  request.rhs.reset();
  expect_refusal(general + "3 2 0\n", "DataFiles::rhs");
}

TEST_F(MatrixMarket, DeclaredSizesAllocateNothing) {
  const std::string general = market("coordinate real general\n");
  expect_refusal(general + "2000000000 2000000000 1\n1 1 1\n", "above the limit");
  expect_refusal(general + "2000000000 2 999999999999\n1 1 1\n", "but the file has 1");
  expect_refusal(market("array real general\n2000000000 2000000000\n1\n"), "but the file has 1");
}

}  // namespace
}  // namespace cleave::io
