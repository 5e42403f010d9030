#include "models/regression/check/lower_bound.hpp"

#include "models/finishes/fixture.hpp"
#include "models/regression/check/dual_projection.hpp"

namespace cleave::regression {
namespace {

/// A problem with its solution. It has an intercept, and all row weights are 1.
struct KnownOptimum {
  Table table;
  Model model;
  Numbers y;  ///< The coefficients, and then the intercept.
  Numbers lambda;
  double optimum = 0;

  [[nodiscard]] Numbers fits(const Numbers& at) const {
    return reference::plus(Numbers(table.rows.size(), at.back()), reference::times(table.rows, at));
  }
  [[nodiscard]] Numbers bt(const Numbers& multiplier) const {
    return reference::times(transposed(table.rows, table.columns()), multiplier);
  }
  [[nodiscard]] std::string name() const {
    return (testing::Message() << to_string(model.loss) << " " << model.l1 << " " << model.l2)
        .GetString();
  }
};

/// The rounding of a planted problem's cells moves its optimum by less than this share.
constexpr double planting_error = 1e-13;

double slope_of_loss(Loss loss, double target, double fit) {
  const double r = target - fit;
  if (loss == Loss::logistic) return target / (1 + std::exp(target * fit));
  if (loss == Loss::lad) return std::copysign(1.0, r);
  return loss == Loss::huber ? std::clamp(r, -1.0, 1.0) : r;
}

/// Chooses the solution first, and then data for which it meets the optimality conditions.
KnownOptimum planted(const Model& model) {
  constexpr Index rows = 40;
  constexpr Index rows_on_kinks = 10;
  Random random(6);
  KnownOptimum known{{random.rows(rows, 3)}, model, {1.5, -2, 0, 4}};
  // The residuals come in opposite pairs, so the multipliers sum to 0.
  Numbers residuals;
  for (Index i = 0; i < rows; i += 2) {
    const bool is_on_kink = model.loss == Loss::lad && i < rows_on_kinks;
    const double r = is_on_kink ? 0 : random.uniform(0.1, 2);
    const double u = is_on_kink ? random.uniform(0, 0.8) : slope_of_loss(model.loss, r, 0);
    residuals.insert(residuals.end(), {r, -r});
    known.lambda.insert(known.lambda.end(), {u, -u});
    known.optimum += 2 * (u * r - (model.loss == Loss::lad ? 0 : u * u / 2));
  }
  // Each column moves along lambda until B' lambda is a subgradient of the penalty.
  const Numbers of_l1 = {1, -1, 0.4};
  const Numbers s = known.bt(known.lambda);
  for (Index j = 0; j < 3; ++j) {
    const double y = known.y[j];
    const double move =
        (model.l1 * of_l1[j] + model.l2 * y - s[j]) / reference::squared_length(known.lambda);
    for (Index i = 0; i < rows; ++i) known.table.rows[i][j] += move * known.lambda[i];
    known.optimum += model.l1 * std::abs(y) + model.l2 * y * y / 2;
  }
  known.table.target = reference::plus(known.fits(known.y), residuals);
  return known;
}

/// Two groups, in which 3 of 4 and 1 of 3 labels are 1. The fit gives each its own proportion.
KnownOptimum saturated_logistic() {
  return {{{{0}, {0}, {0}, {0}, {1}, {1}, {1}}, {1, 1, 1, -1, 1, -1, -1}},
          {.loss = Loss::logistic},
          {-std::log(6.0), std::log(3.0)},
          {0.25, 0.25, 0.25, -0.75, 2.0 / 3, -1.0 / 3, -1.0 / 3},
          -3 * std::log(0.75) - std::log(0.25) - std::log(1.0 / 3) - 2 * std::log(2.0 / 3)};
}

std::vector<KnownOptimum> known_optima() {
  return {planted({}),
          planted({.l1 = 3}),
          planted({.l2 = 2}),
          planted({.loss = Loss::squared}),
          planted({.loss = Loss::squared, .l1 = 3, .l2 = 1}),
          planted({.loss = Loss::huber, .l1 = 2}),
          saturated_logistic()};
}

/// Multipliers that are arbitrary, outside their boxes, or made to flatter the point y.
std::vector<Numbers> misleading_multipliers(const KnownOptimum& known, const Numbers& y,
                                            Random& random) {
  const Index rows = std::ssize(known.lambda);
  const Numbers zero(rows, 0.0);
  // If their infeasibility were overlooked, the slopes at y would prove y optimal.
  Numbers slopes = known.fits(y);
  for (Index i = 0; i < rows; ++i)
    slopes[i] = slope_of_loss(known.model.loss, known.table.target[i], slopes[i]);
  std::vector<Numbers> multipliers = {zero, slopes, reference::plus(zero, known.lambda, -1),
                                      reference::plus(zero, random.normals(rows), 1e6)};
  for (const double size : {1e-10, 1e-6, 1e-3, 1.0}) {
    multipliers.push_back(reference::plus(known.lambda, random.normals(rows), size));
    multipliers.push_back(reference::plus(known.lambda, known.lambda, size));
    multipliers.push_back(
        reference::plus(known.lambda, reference::plus(slopes, known.lambda, -1), size));
  }
  return multipliers;
}

/// Collective.
double proved_bound(const GivenProblem& given, const Numbers& at, const Numbers& lambda,
                    double tolerance) {
  Coefficients y;
  for (const double value : at) y.push_back({value});
  const Residuals residuals = given.residuals(y);
  return prove_lower_bound(given, {y, residuals, given.objective(y, residuals).forgiven,
                                   own_part(lambda), std::vector<bool>(y.size(), true), tolerance})
      .value;
}

TEST(LowerBound, IsTightForTheOptimalMultiplier) {
  for (const KnownOptimum& known : known_optima()) {
    SCOPED_TRACE(known.name());
    for (const Split split : {Split::rows, Split::columns}) {
      const Assembled parts(known.table.share(split), known.model);
      const double bound = proved_bound(parts.given, known.y, known.lambda, 1e-9);
      EXPECT_GE(bound, (1 - 1e-9) * known.optimum);
      EXPECT_LE(bound, (1 + planting_error) * known.optimum);
    }
  }
}

TEST(LowerBound, IsNeverAboveTheOptimum) {
  Random random(7);
  for (const KnownOptimum& known : known_optima()) {
    const Assembled parts(known.table.share(), known.model);
    int useful = 0;
    for (const double distance : {0.0, 1e-4, 1.0, 1e4}) {
      SCOPED_TRACE(testing::Message() << known.name() << " at a distance of " << distance);
      const Numbers y = reference::plus(known.y, random.normals(std::ssize(known.y)), distance);
      for (const Numbers& lambda : misleading_multipliers(known, y, random)) {
        for (const double tolerance : {1e-2, 1e-8}) {
          const double bound = proved_bound(parts.given, y, lambda, tolerance);
          EXPECT_LE(bound, (1 + planting_error) * known.optimum);
          useful += distance > 0 && bound > 0.9 * known.optimum ? 1 : 0;
        }
      }
    }
    // A bound that was always 0 would pass the test above.
    EXPECT_GT(useful, 0) << known.name();
  }
}

/// loss(r) >= u r - conjugate(u). This is the least of loss + u fit over a row's fit.
double dual_of_row(Loss loss, double target, double u) {
  if (loss == Loss::logistic) {
    const auto entropy = [](double p) { return p > 0 ? -p * std::log(p) : 0; };
    EXPECT_NEAR(target * u, 0.5, 0.5 + planting_error);
    return entropy(target * u) + entropy(1 - target * u);
  }
  if (loss != Loss::squared) {
    EXPECT_LE(std::abs(u), 1 + planting_error);
  }
  return u * target - (loss == Loss::lad ? 0 : u * u / 2);
}

/// The dual objective, from the table alone. The test fails unless the multiplier is feasible.
double checked_dual_value(const KnownOptimum& known, const Numbers& lambda) {
  constexpr double leftover = 1e-11;
  const Model& model = known.model;
  const double scale = std::max(1.0, std::sqrt(reference::squared_length(lambda)));
  EXPECT_NEAR(std::accumulate(lambda.begin(), lambda.end(), 0.0), 0, leftover * scale);
  double value = 0;
  for (std::size_t i = 0; i < lambda.size(); ++i)
    value += dual_of_row(model.loss, known.table.target[i], lambda[i]);
  for (const double s : known.bt(lambda)) {
    const double excess = std::max(std::abs(s) - model.l1, 0.0);
    if (model.l2 > 0) {
      value -= excess * excess / (2 * model.l2);
    } else {
      EXPECT_LE(excess, leftover * scale);
    }
  }
  return value;
}

struct Projected {
  bool feasible;
  Numbers lambda;
};

/// Collective. A copy's rows start with B' lambda, as they have at a solution.
Projected projected(const Assembled& parts, const KnownOptimum& known, const Numbers& given,
                    Index steps) {
  const RegressionView& view = parts.view;
  Array<double> lambda = own_part(given);
  for (const double s : known.bt(given)) lambda.push_back(s);
  lambda.resize(view.form.layout.rows.size());
  Array<double> s(view.columns().size());
  view.form.b.multiply(Side::columns, lambda, s);
  Numbers lengths = view.model.squares;
  for (double& length : lengths) length = std::sqrt(length);
  DualProjection projection(view.scaled, view.model.copy, lengths);
  const bool feasible = projection.make_feasible(lambda, s, 0, steps).feasible;
  return {feasible, whole(ConstSpan(lambda).first(view.model.own_rows))};
}

/// Conjugate gradients on four columns end in four steps, but for rounding.
constexpr Index projection_steps = 12;

TEST(DualProjection, LeavesTheOptimalMultiplierAlone) {
  for (const KnownOptimum& known : known_optima()) {
    SCOPED_TRACE(known.name());
    const Assembled parts(known.table.share(), known.model);
    const Projected result = projected(parts, known, known.lambda, projection_steps);
    EXPECT_TRUE(result.feasible);
    EXPECT_THAT(result.lambda, reference::near(known.lambda));
    EXPECT_NEAR(checked_dual_value(known, result.lambda), known.optimum, 1e-11 * known.optimum);
  }
}

TEST(DualProjection, MakesAnyMultiplierFeasibleAndSoNoBetterThanTheOptimum) {
  Random random(8);
  for (const KnownOptimum& known : known_optima()) {
    SCOPED_TRACE(known.name());
    const Assembled parts(known.table.share(), known.model);
    const Numbers y = reference::plus(known.y, random.normals(std::ssize(known.y)));
    for (const Numbers& lambda : misleading_multipliers(known, y, random)) {
      const Projected result = projected(parts, known, lambda, projection_steps);
      EXPECT_TRUE(result.feasible);
      EXPECT_LE(checked_dual_value(known, result.lambda), (1 + 1e-11) * known.optimum);
    }
  }
}

TEST(DualProjection, SaysSoIfItHasTooFewSteps) {
  const KnownOptimum known = planted({});
  const Assembled parts(known.table.share(), known.model);
  EXPECT_FALSE(projected(parts, known, Random(9).normals(std::ssize(known.lambda)), 0).feasible);
}

}  // namespace
}  // namespace cleave::regression
