#include "cli/report.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace cleave::cli {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

/// With columns named x0, x1, ...
FitRecord record_with(const std::vector<double>& coefficients) {
  FitRecord record{.fit = {.coefficients = coefficients}};
  for (std::size_t j = 0; j < coefficients.size(); ++j) {
    record.fit.feature_names.push_back("x" + std::to_string(j));
  }
  return record;
}

TEST(JsonReport, KeepsEveryBitAndWritesNullForWhatIsNotFinite) {
  const std::string json = json_report(record_with({0.1 + 0.2, std::nan(""), -infinity}));
  EXPECT_THAT(json, HasSubstr(R"("coefficients":{"x0":0.30000000000000004,"x1":null,"x2":null})"));
}

TEST(JsonReport, IsOneValidLineForAnyName) {
  FitRecord record = record_with({1});
  record.fit.feature_names = {"a\"b\\\n\x01\xff"};
  const std::string json = json_report(record);
  EXPECT_THAT(json, HasSubstr("\"a\\\"b\\\\\\n\\u0001\uFFFD\":1.0"));
  EXPECT_EQ(json.find('\n'), json.size() - 1);
}

TEST(TextReport, MarksRedundantColumns) {
  FitRecord record = record_with({1.0 / 3, 0});
  record.fit.redundant_columns = {1};
  EXPECT_THAT(text_report(record), ContainsRegex("x0 +0.3333333333\nx1 +0  \\(redundant\\)\n"));
}

TEST(TextReport, GivesAnAbsorbedFactorOneLine) {
  FitRecord record = record_with({1, 2, 3, 4});
  record.fit.feature_names = {"unit=b", "unit=c", "unit=price", "kind=q"};
  record.fit.categories = {{"unit", {"a", "b", "c"}}, {"kind", {"p", "q"}}};
  record.fit.absorbed = {"unit"};
  const std::string text = text_report(record);
  EXPECT_THAT(text, ContainsRegex("absorbed +unit .3 levels.\n"));
  EXPECT_THAT(text, ContainsRegex("\nunit=price +3\nkind=q +4\n$"));
  EXPECT_THAT(text, Not(HasSubstr("unit=b")));
  EXPECT_THAT(json_report(record), HasSubstr(R"("unit=b":1.0)"));
}

TEST(TextReport, SpellsOutControlCharacters) {
  FitRecord record = record_with({1});
  record.fit.feature_names = {"\x1b[2J"};
  EXPECT_THAT(text_report(record), HasSubstr("\\x1b[2J"));
}

TEST(TextReport, ListsOnlyTheLargestCoefficientsOfAWideFit) {
  std::vector<double> coefficients(100'000);
  for (int j = 1; j <= 130; ++j) coefficients[j] = -j;
  const std::string text = text_report(record_with(coefficients));
  EXPECT_THAT(text, ContainsRegex("\nx31 +-31\n.*\nx130 +-130\n"));
  EXPECT_THAT(text, Not(HasSubstr("x30 ")));
  EXPECT_THAT(text, HasSubstr(" 30 smaller"));
  EXPECT_THAT(text, HasSubstr("99,870 zeros"));
}

}  // namespace
}  // namespace cleave::cli
