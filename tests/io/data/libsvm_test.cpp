#include <fmt/core.h>

#include "io/data/reading.hpp"

namespace cleave::io {
namespace {

using Libsvm = Reading;

TEST_F(Libsvm, ReadsCommentsQueriesAndRowsInAnyOrder) {
  given({"# about\n-1\n+1 qid:3 3:2.5\t1:-1 # why 9:9\r\n\n0.5 2:1e+002 4:0"});
  expect_data({{{0, 0, 0, 0}, {-1, 0, 2.5, 0}, {0, 100, 0, 0}}, {-1, 1, 0.5}});
}

TEST_F(Libsvm, AFileMayLackTheLastFeature) {
  given({"1 1:1\n", "2 3:2\n", "3\n"});
  request.paths.push_back(write_gzipped("last", "4 2:4\n"));
  expect_data({{{1, 0, 0}, {0, 0, 2}, {0, 0, 0}, {0, 4, 0}}, {1, 2, 3, 4}});
}

TEST_F(Libsvm, AnIndexOfZeroAnywhereNamesFeaturesFromZero) {
  given({"1 1:1\n2 2:2\n3 0:3\n"});
  expect_data({{{0, 1, 0}, {0, 0, 2}, {3, 0, 0}}, {1, 2, 3}, {"0", "1", "2"}});
}

TEST_F(Libsvm, StorageAndSplitFollowTheData) {
  given({"1 1:1 2:2\n2 1:3 2:4\n3 1:5\n"});
  EXPECT_TRUE(std::holds_alternative<DenseMatrix>(read().features));
  EXPECT_EQ(read().split, Split::rows);
  given({"1 1:1\n2 20:4\n"});
  EXPECT_TRUE(std::holds_alternative<SparseMatrix>(read().features));
  EXPECT_EQ(read().split, Split::columns);
}

TEST_F(Libsvm, SharesAreBalancedByEntriesNotBytes) {
  std::string text;
  for (int i = 0; i < 600; ++i) {
    text += i < 300 ? fmt::format("1 50:1 #{:200}\n", "") : "1 1:1 2:1 3:1 4:1 5:1 6:1 7:1\n";
  }
  given({text});
  const Dataset data = read();
  EXPECT_NEAR(entry_count(data.features) + row_count(data.features), 3000.0 / world().size(), 8);
}

TEST_F(Libsvm, BadLinesAreRefused) {
  const std::string good = "1 1:1\n1 1:1\n";
  expect_refusal(good + "1,2 1:1\n", {"line 3", "'1,2'", "multilabel"});
  expect_refusal(good + "cat 1:1\n", {"line 3", "label", "'cat'"});
  expect_refusal(good + "1:1 2:1\n", {"line 3", "'1:1'"});
  expect_refusal(good + "1 2:1 1:1 2:3\n", {"line 3", "index 2", "twice"});
  expect_refusal(good + "1 -2:1\n", {"line 3", "'-2:1'", "index:value"});
  expect_refusal(good + "1 2:1,5\n", {"line 3", "column '2'", "'1,5'", "plain number"});
  expect_refusal(good + "1 0:1 0:2\n", {"line 3", "index 0", "twice"});
  expect_refusal(good + "1 2:nan\n", {"line 3", "column '2'", "'nan'", "number"});
  expect_refusal(good + "1 2:", {"line 3", "column '2'", "''", "number"});
  expect_refusal(good + "1 2000000000:1\n", {"line 3", "2000000000", "limit"});
  expect_refusal(good + "1 4294967297:1\n", {"line 3", "4294967297", "limit"});
}

}  // namespace
}  // namespace cleave::io
