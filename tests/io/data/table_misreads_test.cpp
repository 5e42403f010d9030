#include <fmt/format.h>

#include <array>
#include <random>

#include "io/data/tables.hpp"

namespace cleave::io {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Misreads : public Table {
 protected:
  Misreads() {
    request.on_message = [this](Severity severity, std::string_view text) {
      if (severity == Severity::warning) warnings.emplace_back(text);
    };
  }

  /// Reads again, and checks that exactly one warning has all these facts.
  template <class... Facts>
  void expect_warning(const Facts&... facts) {
    warnings.clear();
    static_cast<void>(read());
    EXPECT_THAT(warnings, testing::Contains(AllOf(HasSubstr(facts)..., testing::_)).Times(1));
  }

  void expect_silence() {
    warnings.clear();
    static_cast<void>(read());
    EXPECT_THAT(warnings, IsEmpty());
  }

  /// Measurements a, b and y with two decimals.
  static Expected measurements(int rows, unsigned seed = 1) {
    std::mt19937 random(seed);
    const auto draw = [&](unsigned most) {
      return static_cast<double>(100 + random() % most) / 100;
    };
    Expected data{.names = {"a", "b"}};
    for (int i = 0; i < rows; ++i) {
      data.features.push_back({draw(6000), draw(900)});
      data.target.push_back(draw(4000));
    }
    return data;
  }

  static std::string lines_of(const Expected& data) {
    std::string text;
    for (std::size_t i = 0; i < data.target.size(); ++i) {
      text += fmt::format("{},{}\n", fmt::join(data.features[i], ","), data.target[i]);
    }
    return text;
  }

  /// The sums of the columns over `divisor`, after `extra` is added to each.
  static std::string summary_of(const Expected& data, double divisor, int decimals,
                                std::vector<double> extra = {0, 0, 0}) {
    for (std::size_t i = 0; i < data.target.size(); ++i) {
      extra[0] += data.features[i][0];
      extra[1] += data.features[i][1];
      extra[2] += data.target[i];
    }
    return fmt::format("{1:.{0}f},{2:.{0}f},{3:.{0}f}\n", decimals, extra[0] / divisor,
                       extra[1] / divisor, extra[2] / divisor);
  }

  /// A column of this name with `cell(i)`, before x and y.
  template <class Cell>
  static std::string led_by(std::string_view name, const Cell& cell) {
    std::string text = fmt::format("{},x,y\n", name);
    for (int i = 0; i < 40; ++i)
      text += fmt::format("{},{}.5,{}\n", cell(i), i * 7 % 11, i * i % 13);
    return text;
  }

  std::vector<std::string> warnings;
};

TEST_F(Misreads, AMarkMatchesEverySpellingOfItsValue) {
  for (const char* mark : {"-999", "-999.0", "-9.99e2"}) {
    request.table.missing_marks = {mark};
    for (const char* text :
         {"x,y\n1.5,2\n-999.0,1\n-999,1\n3,-9.99e2\n\"-999.00\",1\n-9990,4\n",
          "x;y\n1,5;2\n-999,0;1\n-999.0;1\n3;-9,99E+02\n\u2212999,000;1\n-9990;4\n"}) {
      given({text});
      expect_data({{{1.5}, {-9990}}, {2, 4}, {"x"}, {}, 4});
    }
  }
  given({"c,y\na,1\n-999.00,2\nb,3\n"});
  expect_data({{{0}, {1}}, {1, 3}, {"c=b"}, {}, 1});
}

TEST_F(Misreads, AMarkInDoubtFollowsTheDecimalMarkOfTheLastRow) {
  request.table.missing_marks = {"-9999"};
  std::string text = "x\ty\n-9,999\t1\n";
  Expected expected{{{-9.999}}, {1}, {"x"}};
  for (int i = 0; i < 100; ++i) text += "2\t3\n";
  expected.features.resize(102, {2});
  expected.target.resize(102, 3);
  given({text + "2\t3,0\n"});
  expect_data(expected);
  given({text + "2\t3.0\n"});
  expect_data({Rows(101, {2}), std::vector<double>(101, 3), {"x"}, {}, 1});
}

TEST_F(Misreads, AMarkThatMatchesNothingIsNamed) {
  request.table.missing_marks = {"-99", "-999", "-999.0"};
  given({"x,y\n1,2\n3,5\n-999,4\n"});
  expect_warning("TableOptions::missing_marks", "'-99'");
  EXPECT_THAT(warnings, testing::Not(testing::Contains(HasSubstr("'-999"))));
}

TEST_F(Misreads, ALevelThatLooksMissingIsNamedWithItsLine) {
  for (const std::string mark : {".", "?", "-", "--", "N/a", "#DIV/0!", ".a", "missing", "-999"}) {
    given({fmt::format("c,y\na,1\nb,2\na,7\nb,1\n{0},3\n{0},4\n", mark)});
    expect_warning("line 6, column 'c'", "missing_marks = {\"" + mark + "\"}");
  }
  request.table.missing_marks = {"-999"};
  given({"c,y\na,1\nNA,2\nNA,-999\na,5\n"});
  expect_warning("line 3, column 'c'", R"(missing_marks = {"-999", "NA"})");
  request.table.missing_marks = {};
  given({"c,d,y\n+,None,1\n-,unknown,2\n+,None,8\n-,unknown,4\n"});
  expect_silence();
}

TEST_F(Misreads, ANumberSignAmongWordsStartsALabel) {
  given({"c,x,y\n# 1,1,2\nplain,3,4\n# a remark, with, commas\n# 1,5,9\nplain,7,1\n"});
  expect_data({{{0, 1}, {1, 3}, {0, 5}, {1, 7}}, {2, 4, 9, 1}, {"c=plain", "x"}});
  expect_silence();
  request.target = "3";
  given({"# 1,1.5,2\nplain,3,4\nplain,8,1\n"});
  expect_data({{{0, 1.5}, {1, 3}, {1, 8}}, {2, 4, 1}, {"1=plain", "2"}});
}

TEST_F(Misreads, ACommentThatWouldPassForARowIsNamed) {
  given({"x,y\n1,2\n3,4\n# 5,6\n7,9\n## 8,9\n"});
  expect_data({{{1}, {3}, {7}}, {2, 4, 9}, {"x"}});
  expect_warning("line 4", "2 such", "TableOptions::has_comments = false");
  given({"c,y\n# north,1\nnorth,2\nsouth,3\nnorth,7\nsouth,5\n"});
  expect_warning("line 2", "TableOptions::has_comments = false");
  request.table.has_comments = true;
  expect_silence();
}

TEST_F(Misreads, RowsOfSumsAndMeansAreLeftOut) {
  const Expected data = measurements(60);
  const std::string rows = lines_of(data);
  const std::string sums = summary_of(data, 1, 2);
  const std::string means = summary_of(data, 60, 2);
  for (const std::string& summary :
       {sums, means, summary_of(data, 1, 0), summary_of(data, 60, 6)}) {
    given({fmt::format("a,b,y\n{}{}", rows, summary)});
    expect_data(data);
    expect_warning("line 62", "TableOptions::has_footer = false");
    given({fmt::format("a,b,y\n{}{}", summary, rows)});
    expect_data(data);
    expect_warning("line 2:");
  }
  given({"a,b,y\n" + rows + sums + means});
  expect_data(data);
  request.table.has_footer = false;
  EXPECT_EQ(whole(read().target).size(), 62);
  expect_silence();
}

TEST_F(Misreads, TotalsCoverDroppedRowsAndEachFileOrAll) {
  Expected data = measurements(30);
  const std::string rows = lines_of(data);
  data.rows_dropped = 1;
  given({"a,b,y\n50,,70\n" + rows + summary_of(data, 1, 2, {50, 0, 70})});
  expect_data(data);

  const Expected part = measurements(30);
  Expected both = part;
  both.features.insert(both.features.end(), part.features.begin(), part.features.end());
  both.target.insert(both.target.end(), part.target.begin(), part.target.end());
  const std::string with_sums = "a,b,y\n" + rows + summary_of(part, 1, 2);
  given({with_sums, with_sums});
  expect_data(both);
  given({"a,b,y\n" + rows, rows + summary_of(both, 1, 2)});
  expect_data(both);
}

TEST_F(Misreads, TotalsBesideBlankTextAreLeftOut) {
  const Expected data = measurements(30);
  std::string text = "note,a,b,y\n";
  for (std::size_t i = 0; i < 30; ++i) {
    text += fmt::format("n{},{},{}\n", i, fmt::join(data.features[i], ","), data.target[i]);
  }
  given({text + "," + summary_of(data, 1, 2)});
  request.drop = {"note"};
  expect_data(data);
}

TEST_F(Misreads, TotalsThatChanceMightExplainAreKeptAndNamed) {
  given({"x,y\n12,31\n45,17\n23,58\n71,40\n36,66\n187,212\n"});
  EXPECT_EQ(whole(read().target).size(), 6);
  expect_warning("line 7", "TableOptions::has_footer = true");
}

TEST_F(Misreads, OrdinaryRowsAreNeitherTotalsNorHeaders) {
  request.target = "3";
  for (unsigned seed = 0; seed < 100; ++seed) {
    given({lines_of(measurements(4 + static_cast<int>(seed % 40), seed))});
    expect_silence();
  }
}

TEST_F(Misreads, MiddlingRatingsAreNoMeans) {
  std::string text = "a,b,c,d,e,f,g,h,i,j,k,y\n";
  for (const int rating : {0, 10, 3, 7, 1, 9, 2, 8, 5}) {
    text += fmt::format("{}\n", fmt::join(std::vector(12, rating), ","));
  }
  given({text});
  expect_silence();
}

TEST_F(Misreads, AHeaderOfNumbersIsLeftOut) {
  Expected data = measurements(20);
  data.names = {"1", "2"};
  request.target = "3";
  for (const char* header : {"1990,2000,2010\n", "2019,2011,1995\n", "400.5,402.5,404.5\n"}) {
    given({header + lines_of(data)});
    expect_data(data);
    expect_warning("line 1", "TableOptions::has_header = true");
  }
  given({"917,404,1230\n" + lines_of(data)});
  EXPECT_EQ(whole(read().target).size(), 21);
  expect_warning("line 1", "TableOptions::has_header = true");
  request.table.has_header = false;
  given({"1990,2000,2010\n" + lines_of(data)});
  EXPECT_EQ(whole(read().target).size(), 21);
  expect_silence();
}

TEST_F(Misreads, SavedIndicesOfPandasAreRowNames) {
  given({",Unnamed: 0.1,Unnamed: 0,x,y\n0,7,4,1,2\n1,3,9,3,5\n", "x,y\n4,4\n"});
  expect_data({{{1}, {3}, {4}}, {2, 5, 4}, {"x"}});
  given({"Unnamed: 0.1,x,y\n7,1,2\n"});
  request.table.has_row_names = false;
  expect_data({{{7, 1}}, {2}, {"Unnamed: 0.1", "x"}});
}

TEST_F(Misreads, OtherCountersAreNamed) {
  for (const std::string name : {"X", "X.1", "...2", "index", "level_0", "rownames"}) {
    given({led_by(name, [](int i) { return i + 1; })});
    expect_warning("'" + name + "'", "DataFiles::drop");
    given({led_by(name, [](int i) { return i * 37 % 101; })});
    expect_warning("'" + name + "'", "DataFiles::drop");
    given({led_by(name, [](int i) { return i * 3 % 7; })});
    expect_silence();
    given({led_by(name, [](int i) { return i + 0.5; })});
    expect_silence();
  }
  given({led_by("week", [](int i) { return i + 1; })});
  expect_silence();
}

TEST_F(Misreads, ALeadingZeroInAnyRowIsNamed) {
  for (const int row : {0, 25, 39}) {
    for (const char* code : {"02134", "\"02134\""}) {
      given({led_by("zip", [&](int i) { return i == row ? code : "10001"; })});
      expect_warning(fmt::format("line {}, column 'zip'", row + 2), "'02134'",
                     "DataFiles::categorical");
    }
  }
  given({led_by("zip", [](int i) { return i % 2 == 0 ? "0" : "00.25"; })});
  expect_silence();
  given({led_by("zip", [](int i) { return i % 2 == 0 ? "02134" : "10001"; })});
  request.categorical = {"zip"};
  EXPECT_THAT(read().feature_names, ElementsAre("zip=10001", "x"));
  expect_silence();
}

TEST_F(Misreads, SpellingsOfBooleansAreOneIndicator) {
  const auto expect_indicator = [&](std::array<const char*, 4> cells, const char* name) {
    given({fmt::format("b,y\n{},1\n{},2\n{},9\n{},4\n", cells[0], cells[1], cells[2], cells[3])});
    expect_data({{{1}, {0}, {1}, {0}}, {1, 2, 9, 4}, {name}});
    expect_silence();
  };
  expect_indicator({"True", "False", "True", "False"}, "b=True");
  expect_indicator({"True", "FALSE", "TRUE", "false"}, "b=TRUE");
  expect_indicator({"TRUE", "false", "true", "false"}, "b=TRUE");
  expect_indicator({"T", "F", "true", "f"}, "b=T");
  expect_indicator({"Yes", "no", "y", "NO"}, "b=Yes");
  expect_indicator({"1", "0", "True", "0.0"}, "b=1");
  expect_refusal("b,y\n1,1\n2,2\ntrue,3\n", "line 4, column 'b'");

  request.target_is_label = true;
  given({"x,y\n1,true\n2,False\n3,TRUE\n4,false\n"});
  expect_data({{{1}, {2}, {3}, {4}}, {1, 0, 1, 0}, {"x"}});
}

TEST_F(Misreads, InitialsAreNoBooleans) {
  given({"c,y\nF,1\nN,2\nT,9\nY,4\n"});
  EXPECT_THAT(read().feature_names, ElementsAre("c=N", "c=T", "c=Y"));
  given({"c,y\nT,1\nt,2\n"});
  EXPECT_THAT(read().feature_names, ElementsAre("c=t"));
}

}  // namespace
}  // namespace cleave::io
