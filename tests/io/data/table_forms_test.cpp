#include "io/data/tables.hpp"

namespace cleave::io {
namespace {

TEST_F(Table, EveryLayoutReadsAlike) {
  for (const char* text : {
           "a,y,b\n1.5,2,-3\n4,5,600\n",
           "a,y,b\r\n1.5,2,-3\r\n4,5,600",
           "a,y,b\r1.5,2,-3\r4,5,600\r",
           "a,y,b\r\n1.5,2,-3\r\n4,5,600\r\n\x1A",
           "\xEF\xBB\xBF\"a\";\"y\";\"b\"\n\"1.5\";+2;-3.\n4;5;6e+002\n",
           "sep=;\na;y;b\n1,5;2;\u22123\n4;5;6,0E2\n",
           "a\ty\tb\n1.5\t2\t-3\n\n\t\t\n4\t5\t600\n\n",
           "a|y|b\n1.5|2|-3\n4|5|600\n",
           "   a  y    b\n 1.5  2   -3\n   4  5  600  \n",
           "a\t\ty\tb\n1,5 \t2\t\t-3\n4\t\t5\t\t\t600\n",
           " a , \"y\" , b\n 1.5 , 2,\t-3\n4,5\u00A0, \"600\" \n",
           "a,y,b,\n1.5,2,-3,\n4,5,600,\n",
           "a,y,b\n1.5,2,-3,\n4,5,600,\n",
           "a,y,b,,\n1.5,2,-3,,\n,,,,\n4,5,600,,\n,,,,\n",
           "Survey of 5\" pipes\n# note,\"open\n\na,y,b\n1.5,2,-3\n4,5,600\n",
           "Pipes, by size\nYear:,2024,\n,,\na,y,b\n1.5,2,-3\n4,5,600\n",
           "y\na,y,b\n1.5,2,-3\n4,5,600\n",
           "a,y,b\n# one, \"two\n1.5,2,-3\n# 7,8,9\n#then\n4,5,600\n# end",
           "# a y b\n1.5e+00 2.0e+00 -3.0e+00\n4.0e+00 5.0e+00 6.0e+02\n",
           "\"\",a,y,b\nfirst,1.5,2,-3\nsecond,4,5,600\n",
           "Unnamed: 0,a,y,b\n0,1.5,2,-3\n1,4,5,600\n",
           "\"a\" \"y\" \"b\"\n\"Fiat 128\" 1.5 2 -3\n\"Volvo\" 4 5 600\n",
           "\"a\",\"y\",\"b\"\n\"1\",1.5,2,-3\n\"2\",4,5,600\n",
           "     a  y    b\n0  1.5  2   -3\n1  4.0  5  600\n",
       }) {
    SCOPED_TRACE(text);
    given({text});
    expect_data({{{1.5, -3}, {4, 600}}, {2, 5}, {"a", "b"}});
  }
}

TEST_F(Table, EveryEncodingReadsAlike) {
  const std::u16string text = u"é,y\na,1\n€,2\n";
  std::string little;
  std::string big;
  for (const char16_t unit : u"\uFEFF" + text) {
    little += {static_cast<char>(unit % 256), static_cast<char>(unit / 256)};
    big += {static_cast<char>(unit / 256), static_cast<char>(unit % 256)};
  }
  const std::string windows = "\xE9,y\na,1\n\x80,2\n";
  for (const std::string& bytes : {little, big, little.substr(2), windows}) {
    given({bytes});
    expect_data({{{0}, {1}}, {1, 2}, {"é=€"}});
  }
  expect_message({"UTF-16BE", "commas", "header on line 1"});
  expect_refusal(little + "x", "truncated");

  request.table.encoding = "latin2";
  given({"\xB3,y\n1,2\n"});
  expect_data({{{1}}, {2}, {"ł"}});
  request.table.encoding = "utf-8";
  expect_refusal("is not utf-8");
  request.table.encoding = "klingon";
  expect_refusal({"encoding", "klingon"});
}

TEST_F(Table, ThousandsAreSetApartInEveryWay) {
  for (const char* text : {
           "x,y\n\"1,234\",0.5\n\"-7,654,321.25\",2\n",
           "x,y\n\"1,234\",0.5\n\"-76,54,321.25\",2\n",
           "x;y\n1.234;0,5\n-7.654.321,25;2\n",
           "x,y\n1.234,\"0,5\"\n\"-7.654.321,25\",2\n",
           "x;y\n1 234;0,5\n-7\u202F654\u202F321,25;2\n",
           "x\ty\n1'234\t0.5\n-7\u2019654\u2019321.25\t2\n",
       }) {
    SCOPED_TRACE(text);
    given({text});
    expect_data({{{1234}, {-7654321.25}}, {0.5, 2}, {"x"}});
  }
}

TEST_F(Table, TheLastRowCanSettleTheDecimalMark) {
  std::string text = "x\ty\n";
  Expected expected{Rows(300, {1250}), std::vector<double>(300, 7), {"x"}};
  for (int i = 0; i < 299; ++i) text += "1.250\t7\n";
  given({text + "1.250\t7,0\n"});
  expect_data(expected);
  expect_message({"line 2", "column 'x'", "'1.250'", "as thousands"});
  expected.features.assign(300, {1.25});
  given({text + "1.250\t7.0\n"});
  expect_data(expected);
}

TEST_F(Table, ADecimalMarkInDoubtIsNeverGuessedInSilence) {
  given({"x,y\n\"1,250\",7\n"});
  expect_data({{{1250}}, {7}, {"x"}});
  expect_message({"TableOptions::decimal_mark", "a point"});
  given({"x;y\n1,250;7\n"});
  expect_data({{{1.25}}, {7}, {"x"}});
  expect_message({"TableOptions::decimal_mark", "a comma"});
  expect_refusal("x\ty\n1,250\t7\n", {"decimal_mark = '.'", "decimal_mark = ','"});
  expect_refusal("x;y\n950;7\n1.250;7\n", {"line 3", "column 'x'", "'1.250'", "decimal_mark"});
  request.table.decimal_mark = ',';
  expect_data({{{950}, {1250}}, {7, 7}, {"x"}});
  request.table.decimal_mark = '.';
  expect_data({{{950}, {1.25}}, {7, 7}, {"x"}});
  expect_refusal("x;y\n1;1,5\n", {"line 2", "column 'y'", "'1,5'", "plain number"});
}

TEST_F(Table, TwoDecimalMarksAreRefused) {
  expect_refusal("x;y\n1.5;1\n2.5;2\n3,5;3\n", {"line 4", "column 'x'", "'3,5'", "decimal comma"});
  expect_refusal("x,y\n1,5,3\n2,5,4\n", {"line 2", "3 cells"});
}

TEST_F(Table, ColumnsWithoutAHeaderHaveNumbers) {
  request.target = "2";
  for (const char* text : {"1.5,2,F\n4,5,M\n", "# data\n1.5 2 F\n4 5 M\n", "1,5;2;F;\n4;5;M;\n"}) {
    given({text});
    expect_data({{{1.5, 0}, {4, 1}}, {2, 5}, {"1", "3=M"}});
  }
  expect_message({"no header", "line 1"});
  given({"7,,\n1,2,3\n4,5,6\n"});
  expect_data({{{1, 3}, {4, 6}}, {2, 5}, {"1", "3"}, {}, 1});
  expect_refusal("a,b\n1,2\n", "TableOptions::has_header = false");
  request.target = "y";
  expect_refusal("1,7\n4,5\n", {"1 to 2", "TableOptions::has_header = true"});
}

TEST_F(Table, AHeaderOfNumbersIsToldFromDataOrAskedAbout) {
  request.target = "2021";
  given({"2020,2021\n1,2\n"});
  expect_data({{{1}}, {2}, {"2020"}});
  request.target = "1";
  for (const char* text : {"0,1\n0.5,1.5\n", ",0,1\n0,0.5,1.5\n"}) {
    given({text});
    expect_data({{{0.5}}, {1.5}, {"0"}});
  }
  expect_refusal("0,1\n4,5\n", {"line 1", "'0'", "TableOptions::has_header"});
  request.table.has_header = true;
  expect_data({{{4}}, {5}, {"0"}});
  request.table.has_header = false;
  expect_data({{{1}, {5}}, {0, 4}, {"2"}});
}

TEST_F(Table, LaterFilesMayLackTheHeader) {
  given({"x,y\n1,7\n", "3,9\n"});
  expect_data({{{1}, {3}}, {7, 9}, {"x"}});
}

TEST_F(Table, RepeatedAndEmptyNamesAreMadeDistinct) {
  given({"x,x,,x.1,y\n1,2,3,4,5\n"});
  expect_data({{{1, 2, 3, 4}}, {5}, {"x", "x.2", "3", "x.1"}});
  expect_message({"repeats", "'x'"});
  expect_refusal("y,x,y\n1,2,3\n", {"'y'", "DataFiles::target", "ambiguous"});
}

TEST_F(Table, AFlagMayDifferFromAColumnInCase) {
  given({"X,Y\n1,2\n"});
  expect_data({{{1}}, {2}, {"X"}});
  expect_message({"'Y'", "DataFiles::target", "'y'"});
  given({"Y,y\n1,2\n"});
  expect_data({{{1}}, {2}, {"Y"}});
  request.target = "ab";
  expect_refusal("Ab,aB\n1,2\n", "did you mean 'Ab'?");
}

TEST_F(Table, AFirstCellMayStartWithTheSignOfAComment) {
  given({"colour,y\n#00f,1\n#f00,2\n# more\n#f00,3\n"});
  expect_data({{{0}, {1}, {1}}, {1, 2, 3}, {"colour=#f00"}});
  expect_message({"comments", "(1 "});
  given({"c,y\n# 1,1\n# 2,2\n"});
  request.table.has_comments = false;
  expect_data({{{0}, {1}}, {1, 2}, {"c=# 2"}});
  given({"x,y\n#1,1\n2,2\n"});
  request.table.has_comments = true;
  expect_data({{{2}}, {2}, {"x"}});
}

TEST_F(Table, ARowOfTotalsIsAskedAbout) {
  expect_refusal(",x,y\na,1,2\nb,3,4\nTotal,4,6\n,,\n",
                 {"line 4", "'Total'", "TableOptions::has_footer"});
  request.table.has_footer = true;
  expect_data({{{1}, {3}}, {2, 4}, {"x"}});
  request.table.has_footer = false;
  expect_data({{{1}, {3}, {4}}, {2, 4, 6}, {"x"}});
}

TEST_F(Table, FlagsOverrideTheLayout) {
  given({"u,v,w\n1,2,3\nid x y\n7 1 2\n"});
  request.table = {.separator = ' ', .has_row_names = true, .skip = 2};
  expect_data({{{1}}, {2}, {"x"}});
  given({",y\n1,2\n"});
  request.table = {.has_row_names = false};
  expect_data({{{1}}, {2}, {"1"}});
}

TEST_F(Table, OptionsThatNoTableCanHaveAreRefused) {
  given({"x,y\n1,2\n"});
  request.table = {.separator = ':'};
  expect_refusal({"TableOptions::separator", "':'"});
  request.table = {.decimal_mark = '_'};
  expect_refusal({"TableOptions::decimal_mark", "'_'"});
  request.table = {.skip = -1};
  expect_refusal({"TableOptions::skip", "-1"});
}

}  // namespace
}  // namespace cleave::io
