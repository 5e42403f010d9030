#include "models/certify.hpp"
#include "support/facts.hpp"

namespace cleave {
namespace {

struct Heard {
  Fit fit;
  std::string warnings;
};

Heard classify(const Table& table, const Model& model, Split split = Split::rows,
               bool polish = true) {
  Heard heard;
  const auto listen = [&](Severity severity, std::string_view text) {
    if (severity == Severity::warning) heard.warnings += text;
  };
  heard.fit = Regression(table.share(split))
                  .fit(model, {.max_iterations = 5000, .polish = polish, .on_message = listen});
  return heard;
}

TEST(Classes, AnInterceptAloneIsTheLogOdds) {
  const Fit fit = classify({Rows(5), {4, 2, 4, 4, 2}}, {.loss = Loss::logistic}).fit;
  EXPECT_NEAR(fit.intercept, std::log(3.0 / 2), 1e-12);
  EXPECT_THAT(fit.labels, testing::ElementsAre("2", "4"));
}

TEST(Classes, TwoPointsGiveTheWidestMargin) {
  const Fit fit = classify({{{1}, {5}}, {0, 1}}, {.loss = Loss::hinge, .l2 = 0.1}).fit;
  EXPECT_NEAR(fit.coefficients[0], 0.5, 1e-9);
  EXPECT_NEAR(fit.intercept, -1.5, 1e-9);
}

TEST(Classes, ATinyHingeObjectiveIsNotTakenForRounding) {
  // The margin is 2 scale wide, so the optimum is 1 / (2 scale^2).
  for (const double scale : {1e4, 1e7}) {
    Table table;
    for (int k = 1; k <= 100; ++k) {
      table.rows.insert(table.rows.end(), {{k * scale}, {-k * scale}});
      table.target.insert(table.target.end(), {1, -1});
    }
    const Summary summary = classify(table, {.loss = Loss::hinge, .l2 = 1}).fit.summary;
    const bool is_right = std::abs(summary.quality.objective * 2 * scale * scale - 1) <= 1e-6;
    EXPECT_TRUE(is_right || (scale > 1e4 && summary.status != Status::optimal)) << scale;
  }
}

TEST(Classes, OtherThanTwoLabelsAreListed) {
  const auto expect_refusal = [](const Table& table, const char* message) {
    EXPECT_THAT([&] { classify(table, {.loss = Loss::hinge}); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
  };
  expect_refusal({Rows(3), {1, 1, 1}}, "has 1: '1'");
  expect_refusal({Rows(4), {3, 0.5, 3, -2}}, "has 3: '-2', '0.5', '3'");
  expect_refusal({Rows(3), {1, 0, 1}, {1, 0, 1}}, "has 1 in the rows whose weight is not 0: '1'");
  expect_refusal(Table::random(21, 50, 1), "has over 10");
}

TEST(Classes, SeparableOnesHaveNoOptimum) {
  Table table = Table::random(22, 80, 3);
  for (std::size_t i = 0; i < table.rows.size(); ++i)
    table.target[i] = table.rows[i][0] + table.rows[i][1] > 0.3 ? 1 : -1;
  for (const auto& [split, polish] :
       {std::pair{Split::rows, true}, {Split::columns, false}, {Split::consensus, false}}) {
    const Heard heard = classify(table, {.loss = Loss::logistic}, split, polish);
    EXPECT_EQ(heard.fit.summary.status, Status::unbounded);
    EXPECT_THAT(heard.warnings, mentions({"Model::l2", "'1'", "'2'"}));
  }
  for (const Loss loss : {Loss::hinge, Loss::squared_hinge}) {
    const Heard heard = classify(table, {.loss = loss});
    EXPECT_LT(certify::objective(table, {.loss = loss}, heard.fit), 1e-10);
    EXPECT_THAT(heard.warnings, testing::HasSubstr("separable"));
  }
  const Model penalised{.loss = Loss::logistic, .l2 = 1};
  const Heard heard = classify(table, penalised);
  certify::expect_optimal(table, penalised, heard.fit, 1e-6);
  EXPECT_EQ(heard.warnings, "");
}

TEST(Classes, APartThatIsSeparableGetsAWarning) {
  const Model model{.loss = Loss::logistic};
  const Table rest = Table::random(23, 150, 2).suited_to(model.loss);
  const Heard plain = classify(rest, model);
  EXPECT_EQ(plain.warnings, "");

  // An indicator fits the added rows perfectly, so the infimum is the optimum of the rest.
  Table table = rest;
  table.rows.insert(table.rows.end(), {{0.5, 1}, {-1, 2}, {0, 0}});
  table.target.insert(table.target.end(), {1, 1, 1});
  table.add_column([](std::size_t i) { return i >= 150 ? 1 : 0; });
  const Heard heard = classify(table, model);
  EXPECT_EQ(heard.fit.summary.status, Status::optimal);
  EXPECT_NEAR(heard.fit.summary.quality.objective / certify::objective(rest, model, plain.fit), 1,
              1e-6);
  EXPECT_THAT(heard.warnings, mentions({"Model::l2", "'3'"}));
  EXPECT_THAT(heard.warnings, testing::Not(mentions("'1'")));
}

TEST(Classes, ALongTailIsNoSeparation) {
  Table table = Table::random(25, 500, 2).suited_to(Loss::logistic);
  Random random(26);
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const double size = std::exp(4 * random.normal());
    // The far rows all have one class, and the near ones both.
    if (size > 300) table.target[i] = 1;
    table.rows[i][0] = size;
  }
  const Heard heard = classify(table, {.loss = Loss::logistic});
  EXPECT_EQ(heard.fit.summary.status, Status::optimal);
  EXPECT_EQ(heard.warnings, "");
}

TEST(Classes, LargeFeaturesAndTinyWeightsChangeNothing) {
  const Model model{.loss = Loss::logistic};
  const Table plain = Table::random(24, 120, 3).suited_to(model.loss);
  Table large = plain;
  for (Numbers& row : large.rows) {
    for (double& value : row) value = 875 + 40 * value;
  }
  large.weights.assign(120, 1.0 / 200'000);
  const double expected = certify::objective(plain, model, classify(plain, model).fit) / 200'000;
  for (const auto& [split, polish] : {std::pair{Split::rows, true}, {Split::consensus, false}}) {
    const Fit fit = classify(large, model, split, polish).fit;
    certify::expect_optimal(large, model, fit, 1e-6);
    EXPECT_NEAR(fit.summary.quality.objective / expected, 1, 1e-6);
  }
}

}  // namespace
}  // namespace cleave
