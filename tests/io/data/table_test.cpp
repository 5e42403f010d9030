#include <fmt/core.h>

#include <random>

#include "io/data/tables.hpp"
#include "io/limits.hpp"

namespace cleave::io {
namespace {

using testing::Contains;
using testing::HasSubstr;

TEST_F(Table, TextBecomesIndicatorsWithoutTheFirstLevel) {
  given({"c,x,y\nb,1,10\nNone,2,20\na,3,30\nb,4,40\n"});
  expect_data(
      {{{0, 1, 1}, {0, 0, 2}, {1, 0, 3}, {0, 1, 4}}, {10, 20, 30, 40}, {"c=a", "c=b", "x"}});
}

TEST_F(Table, ANumberAmongWordsIsALevelAsSpelt) {
  given({"c,y\n007,1\na,2\nb,3\na,4\n"});
  expect_data({{{0, 0}, {1, 0}, {0, 1}, {1, 0}}, {1, 2, 3, 4}, {"c=a", "c=b"}});
}

TEST_F(Table, BlanksNeverSplitALevel) {
  given({"c,y\na,1\nb ,2\n b,3\nwd ,4\n"});
  expect_data({{{0, 0}, {1, 0}, {1, 0}, {0, 1}}, {1, 2, 3, 4}, {"c=b", "c=wd "}});
  given({"c,y\n a , 1 \n wd , 2 \n"});
  expect_data({{{0}, {1}}, {1, 2}, {"c=wd"}});
}

TEST_F(Table, ManyIndicatorsAreStoredSparse) {
  given({column_of(60, [](int i) { return fmt::format("g{}", i % 20); })});
  const Dataset data = read();
  EXPECT_TRUE(std::holds_alternative<SparseMatrix>(data.features));
  EXPECT_EQ(world().sum(entry_count(data.features)), 57);
}

TEST_F(Table, RowsWithMissingValuesAreCountedAndGiveNoLevels) {
  given({"c,x,y,note\na,1,1,\nz,NA,2,\nb,3,,\nb,4,4,\n"});
  request.drop = {"note"};
  expect_data({{{0, 1}, {1, 4}}, {1, 4}, {"c=b", "x"}, {}, 2});
  EXPECT_THAT(messages, Contains(HasSubstr("2 of 4 rows")));
  request.refuse_missing = true;
  expect_refusal({"line 3", "column 'x'", "DataFiles::refuse_missing"});
}

TEST_F(Table, MarksOfMissingValuesCanBeChosen) {
  given({"x,y\n,0\nNA,0\nNaN,0\nN/A,0\n#N/A,0\nnull,0\n1,2\n"});
  expect_data({{{1}}, {2}, {"x"}, {}, 6});
  expect_refusal("x,y\n1,1\nNone,2\n3,3\n", "TableOptions::missing_marks");
  request.table.missing_marks = {"-999", "?"};
  given({"c,x,y\nNA,1,1\nZA,2,2\nZA,-999,3\n?,4,4\nNA,5,5\n"});
  expect_data({{{0, 1}, {1, 2}, {0, 5}}, {1, 2, 5}, {"c=ZA", "x"}, {}, 2});
}

TEST_F(Table, ACategoricalColumnTakesNumbersAsLevels) {
  request.categorical = {"gears"};
  given({"gears,y\n4,1\n3,2\n4.0,3\n05,4\n"});
  expect_data({{{0, 1}, {1, 0}, {0, 1}, {0, 0}}, {1, 2, 3, 4}, {"gears=3", "gears=4"}});
  request.categorical = {"y"};
  expect_refusal({"DataFiles::target", "DataFiles::categorical", "'y'"});
}

TEST_F(Table, AWordAmongManyNumbersIsNoLabel) {
  request.target_is_label = true;
  expect_refusal("x,y\n1,1\n1,2\n1,oops\n1,3\n", {"line 4", "column 'y'", "'oops'", "number"});
}

TEST_F(Table, WeightsAreNoFeature) {
  request.weights = "w";
  given({"w,x,y\n0,1,2\n3,4,5\n"});
  expect_data({{{1}, {4}}, {2, 5}, {"x"}, {0, 3}});
  expect_refusal("w,y\n1,1\n-2,1\n", {"line 3", "column 'w'", "'-2'", "negative"});
  expect_refusal("w,y\n0,1\n0,2\n", "every weight is zero");
}

TEST_F(Table, FilesAreMatchedByNameAndShareLevels) {
  given({"c,y\nb,1\n", "y;c\n2;a\n", "c,y\n", "", "c,y\nd,3"});
  request.paths.push_back(write_gzipped("last", "c,y\nb,4\n"));
  expect_data({{{1, 0}, {0, 0}, {0, 1}, {1, 0}}, {1, 2, 3, 4}, {"c=b", "c=d"}});
  given({"c,y\n1,1\n", "d,y\n1,1\n"});
  expect_refusal({"/2: line 1", "no column", "'c'"});
  given({"c,y\n1,1\n", "c,d,y\n1,1,1\n"});
  expect_refusal({"/2: line 1", "column 'd'"});
}

TEST_F(Table, OneRowAndNoFeaturesAreEnough) {
  given({"y\n7\n"});
  expect_data({Rows(1), {7}});
}

// The quoted notes look like rows, and the padding moves every boundary between ranks over them.
TEST_F(Table, QuotedLineBreaksSurviveAnyByteRanges) {
  request.drop = {"note"};
  const std::string rows =
      "\"\r\n8,8,8\r\n\"\"\r\n,\",1,2\r\n5\" pipe,3,4\r\n\"\n9,9,9\n\",5,6\r\n";
  for (std::size_t padding = 0; padding < 2 * rows.size(); ++padding) {
    given({"note,x,y\n" + rows + std::string(padding, ' ') + ",7,8\n"});
    expect_data({{{1}, {3}, {5}, {7}}, {2, 4, 6, 8}, {"x"}});
    expect_refusal("note,x,y\n" + rows + std::string(padding, ' ') + ",7\n",
                   {"line 10", "2 cells"});
  }
}

TEST_F(Table, RandomNumbersReadBackExactlyAcrossBlocks) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  Expected expected{.names = {"a", "b"}};
  std::string text = "a,b,y\r\n";
  for (int i = 0; i < 12000; ++i) {
    const auto& row = expected.features.emplace_back(
        std::vector{normal(random), std::ldexp(normal(random), i % 2000 - 1000)});
    text += fmt::format("{},{},{}\r\n", row[0], row[1], expected.target.emplace_back(i));
  }
  given({text});
  expect_data(expected);
  request.paths = {write_gzipped("packed", text)};
  expect_data(expected);
}

TEST_F(Table, AStrayWordIsQuotedWithItsLine) {
  for (const int row : {0, 57, 99}) {
    expect_refusal(column_of(100, [&](int i) { return i == row ? "oops" : std::to_string(i % 2); }),
                   {fmt::format("/1: line {},", row + 2), "column 'x'", "'oops'"});
  }
  expect_refusal("x,y\n?,1\n?,2\n3,3\n", {"line 2", "column 'x'", "'?'", "number"});
  expect_refusal("x,y\n1,1\n2,yes\n", {"line 3", "column 'y'", "'yes'", "number"});
}

TEST_F(Table, NumbersInDisguiseAreNoCategories) {
  for (const char* cell : {"\"1,20,0\"", "$5", "12%", "1 00", "(3.5)", "1.0D+00"}) {
    expect_refusal(column_of(6, [&](int) { return cell; }), "is not a plain number");
  }
  for (const char* cell : {"inf", "-Infinity", "1e999"}) {
    expect_refusal(fmt::format("x,y\n1,1\n{},2\n", cell), "is infinite");
  }
  for (const char* cell : {"2024-01-31", "1/31/24", "31.01.2024", "12:30", "31 Jan 2024"}) {
    expect_refusal(column_of(6, [&](int) { return cell; }), "is a date or a time");
    expect_refusal("DataFiles::drop");
  }
}

TEST_F(Table, ManyAmountsWithAUnitAreNoCategories) {
  expect_refusal(column_of(60, [](int i) { return fmt::format("{} kg", i % 12); }),
                 {"line 2", "column 'x'", "'0 kg'", "number"});
}

TEST_F(Table, DoubtfulLevelsAreReported) {
  given({"c,y\nmale,1\nmale,2\nf\xE9,3\nf\xE9,4\nMale.,5\n"});
  EXPECT_EQ(read().feature_names.size(), 2);
  EXPECT_THAT(messages, Contains(mentions({"column 'c'", "'Male.'", "'male'"})));
  EXPECT_THAT(messages, Contains(mentions({"one row", "'c=Male.'"})));
  EXPECT_THAT(messages, Contains(HasSubstr("Windows-1252")));
}

TEST_F(Table, IdentifiersAreNoCategories) {
  for (const int rows : {30, 12000}) {
    expect_refusal(column_of(rows, [](int i) { return fmt::format("id{}", i); }),
                   {"identifiers", "DataFiles::drop"});
  }
}

TEST_F(Table, MalformedTablesAreRefused) {
  expect_refusal("x,y\n1,2\n3\n4,5\n", {"line 3", "1 cell"});
  expect_refusal("x,y\n1,2\n3,5,4\n4,5\n", {"line 3", "3 cells"});
  expect_refusal("x,y\n1,2\n\"3,4\n5,6\n7,8\n", {"line 3", "quote", "closed"});
  expect_refusal("x,y\n1,2\n\"3\"4,5\n", {"line 3", "column 1", "quote"});
  expect_refusal("c,c=b,y\na,1,1\nb,2,2\n", {"two features", "'c=b'"});
  expect_refusal("x,y\n1,2\n" + std::string(limits::cells, ',') + "3\n", {"cells", "limit"});
  expect_refusal("x,y\n", "no rows of data");
  expect_refusal("x,y\n,1\nNA,2\n", {"every row", "missing", "2 in 'x'"});
}

TEST_F(Table, UnknownColumnsGetASuggestion) {
  given({"income,food\n1,2\n"});
  request.target.reset();
  expect_refusal({"DataFiles::target", "'income'", "'food'"});
  request.target = "Incme";
  expect_refusal({"'Incme'", "DataFiles::target", "'income'?"});
  request.target = "food";
  request.drop = {"zzz"};
  expect_refusal({"'zzz'", "DataFiles::drop", "'income'", "'food'"});
}

}  // namespace
}  // namespace cleave::io
