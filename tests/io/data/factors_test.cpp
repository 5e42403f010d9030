#include <fmt/core.h>

#include <algorithm>

#include "io/data/tables.hpp"
#include "io/unite.hpp"

namespace cleave::io {
namespace {

using testing::ElementsAre;
using Factors = Table;

TEST_F(Factors, ManyLevelsInAnyOrderGetTheirOwnIndicators) {
  // Long names and short ones, and enough of them for the merge along a tree.
  constexpr int levels = 30'011;
  const auto name = [](int i) {
    const int level = i * 7 % levels;
    return fmt::format("{}{}", level % 2 == 0 ? "u" : "the unit ", level);
  };
  given({column_of(3 * levels, name)});
  const Dataset data = read();
  ASSERT_EQ(data.categories.size(), 1U);
  const std::vector<std::string>& found = data.categories.front().levels;
  ASSERT_EQ(std::ssize(found), levels);
  EXPECT_TRUE(std::ranges::is_sorted(found));
  const auto& matrix = std::get<SparseMatrix>(data.features);
  Index wrong = 0;
  for (Index i = 0; i < matrix.rows; ++i) {
    const bool is_first = matrix.starts[i] == matrix.starts[i + 1];
    const std::string feature =
        is_first ? "x=" + found.front() : data.feature_names[matrix.indices[matrix.starts[i]]];
    wrong += feature == "x=" + name(static_cast<int>(data.target[i])) ? 0 : 1;
  }
  EXPECT_EQ(wrong, 0);
}

TEST_F(Factors, IdentifiersAreRefusedUnlessTheyAreNamed) {
  for (const int rows : {12, 12'000}) {
    request.absorb = request.categorical = {};
    given({column_of(rows, [](int i) { return fmt::format("id{}", i); })});
    expect_refusal({"'x'", "'id0'", std::to_string(rows), "DataFiles::drop", "DataFiles::absorb",
                    "DataFiles::categorical"});
    request.categorical = {"x"};
    EXPECT_EQ(std::ssize(read().feature_names), rows - 1);
    std::swap(request.absorb, request.categorical);
    EXPECT_EQ(std::ssize(read().feature_names), rows - 1);
  }
}

TEST_F(Factors, LevelsInHalfTheRowsAreNoIdentifiersThoughNoRankSeesOneTwice) {
  given({column_of(24'000, [](int i) { return fmt::format("id{}", i % 12'000); })});
  EXPECT_EQ(read().feature_names.size(), 11'999U);
}

TEST_F(Factors, ALoneLevelOfAnAbsorbedColumnIsSuspectOnlyIfItIsRare) {
  request.absorb = {"x"};
  given({column_of(40, [](int i) { return i == 7 ? "Anne" : "Ann"; })});
  static_cast<void>(read());
  expect_message({"x=Anne", "one row"});
  given({column_of(40, [](int i) { return i; })});
  static_cast<void>(read());
  EXPECT_THAT(messages, testing::Not(testing::Contains(mentions({"one row"}))));
}

TEST_F(Factors, AnAbsorbedColumnHasLevelsWhateverItsType) {
  request.absorb = {"Year", "day"};
  given({"day,x,year,y\n2024-01-02,5,1999,1\n2024-01-01,6,2000,2\n2024-01-01,7,1999.0,3\n"});
  const Dataset data = read();
  EXPECT_THAT(data.absorbed, ElementsAre("day", "year"));
  EXPECT_THAT(data.feature_names, ElementsAre("day=2024-01-02", "x", "year=2000"));
  EXPECT_EQ(whole_rows(data.features), (Rows{{1, 5, 0}, {0, 6, 1}, {0, 7, 0}}));
}

TEST_F(Factors, AWideTableIsSplitByRowsIfAFactorIsAbsorbedOrDominant) {
  given({"a,b,c,d,e,y\np,p,1,2,3,1\nq,q,4,5,7,2\nr,p,1,1,2,3\n"});
  EXPECT_EQ(read().split, Split::columns);
  request.absorb = {"b"};
  EXPECT_EQ(read().split, Split::rows);
  request.absorb = {};
  given({"a,c,d,y\np,1,2,1\nq,4,5,2\nr,1,1,3\ns,2,9,5\n"});
  EXPECT_EQ(read().split, Split::rows);
}

TEST_F(Factors, AbsorbingIsRefusedWhereItCannotApply) {
  given({"a,y\np,1\nq,2\n"});
  request.absorb = {"a"};
  for (const Split split : {Split::columns, Split::consensus}) {
    request.split = split;
    expect_refusal({"DataFiles::absorb", "DataFiles::split", std::string(to_string(split))});
  }
  request.split.reset();
  request.drop = {"a"};
  expect_refusal({"DataFiles::absorb", "DataFiles::drop", "'a'"});
  request.drop = {};
  request.absorb = {"y"};
  expect_refusal({"DataFiles::absorb", "DataFiles::target", "'y'"});
  request.absorb = {"unit"};
  expect_refusal({"DataFiles::absorb", "'unit'"});
  request.target.reset();
  expect_refusal("1 1:2\n", {"DataFiles::absorb", "LIBSVM"});
}

TEST_F(Factors, AShapeCountsTheIndicators) {
  given({column_of(60'000, [](int i) { return fmt::format("u{}", i / 3); })});
  DataShape shape;
  request.on_shape_alone = [&](const DataShape& found) { shape = found; };
  static_cast<void>(read());
  EXPECT_NEAR(static_cast<double>(shape.columns), 20'000, 600);
  EXPECT_EQ(shape.largest_factor, shape.columns);
  EXPECT_NEAR(static_cast<double>(shape.nonzeros.value_or(0)), 60'000, 5);
}

TEST(Unite, MergesLongListsAndKeepsEmptyStrings) {
  constexpr int each = 40'000;
  std::vector<std::string> own = {""};
  for (int k = each; k-- > 0;) own.push_back(fmt::format("{:09}", k + world().rank() * each / 2));
  std::vector<std::string> expected = {""};
  for (int k = 0; k < (world().size() + 1) * each / 2; ++k)
    expected.push_back(fmt::format("{:09}", k));
  EXPECT_TRUE(unite(world(), own) == expected);
}

}  // namespace
}  // namespace cleave::io
