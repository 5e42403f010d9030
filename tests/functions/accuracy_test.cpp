#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "cleave/functions.hpp"
#include "functions/samples.hpp"

namespace cleave::functions {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

/// prox(z + t f'(z)) = z for every t. The error may be what rounding the argument explains: a
/// change e in it moves the prox by e / (1 + t f''(z)).
void expect_prox_inverts(const Function& f, double z, double slope, double curvature) {
  for (const double step : {1e-30, 1e-9, 0.3, 7.0, 1e9, 1e30}) {
    const double explained = (std::abs(z) + step * std::abs(slope)) / (1 + step * curvature);
    EXPECT_NEAR(prox(f, {z + step * slope}, step)[0], z, 1e-13 * (std::abs(z) + explained))
        << "at step " << step;
  }
}

TEST(Accuracy, LogisticProxHasFullRelativeAccuracy) {
  for (const double z :
       {-1e30, -800.0, -30.0, -2.0, -1e-3, 0.0, 1e-20, 0.5, 5.0, 65.0, 800.0, 1e30}) {
    const double p = 1 / (1 + std::exp(z));
    expect_prox_inverts(*logistic(), z, -p, p / (1 + std::exp(-z)));
  }
  for (const double p : {1e-100, 1e-20, 1e-3, 0.5, 0.9}) {
    expect_prox_inverts(*conjugate(logistic()), -p, std::log((1 - p) / p), 1 / (p * (1 - p)));
  }
}

TEST(Accuracy, EntropyAndNegativeLogProxesHaveFullRelativeAccuracy) {
  for (const double z : {1e-40, 1e-17, 1e-3, 0.5, 1.0, 3.0, 1e4, 1e30}) {
    expect_prox_inverts(*entropy(), z, 1 + std::log(z), 1 / z);
    expect_prox_inverts(*negative_log(), z, -1 / z, 1 / (z * z));
    expect_prox_inverts(*conjugate(entropy()), 2 + std::log(z), z * std::exp(1), z * std::exp(1));
  }
}

TEST(Accuracy, ASmallSetIsNotLostBesideAHugePoint) {
  const auto near = [](const Numbers& expected) { return Pointwise(DoubleNear(1e-14), expected); };
  EXPECT_THAT(prox(*simplex(), {1e30, 1e30, -1e30}, 1), near({0.5, 0.5, 0}));
  EXPECT_THAT(prox(*l1_ball(), {1e30, -1e30, 1e29}, 1), near({0.5, -0.5, 0}));
  EXPECT_THAT(prox(*l2_ball(), {3e29, -4e29}, 1), near({0.6, -0.8}));
  EXPECT_THAT(prox(*half_space({2, 0}, 1), {1e30, 3}, 1), near({0.5, 3}));
  EXPECT_THAT(prox(*affine_set(dense(2, {1, 1, 1, -1}), {3, 1}), {1e30, 1e29}, 1), near({2, 1}));
}

TEST(Accuracy, AHugeStepReachesTheNearestMinimiserOfASingularQuadratic) {
  // Both are least on the line z_0 + 3 z_1 = 10.
  for (const FunctionPtr& f : {quadratic_form(dense(2, {1, 3, 3, 9}), {-10, -30}),
                               least_squares(dense(2, {1, 3, 2, 6}), {12, 19})}) {
    EXPECT_THAT(prox(*f, {3, -1}, 1e30), Pointwise(DoubleNear(1e-13), Numbers{4, 2}));
  }
}

TEST(Accuracy, AnAffineSetKeepsAnEquationWithTinyCoefficients) {
  const FunctionPtr f = affine_set(dense(2, {1, 0, 0, 1e-20}), {1, 2e-20});
  EXPECT_THAT(prox(*f, {0, 0}, 1), Pointwise(DoubleNear(1e-14), Numbers{1, 2}));
}

TEST(Accuracy, AZeroMatrixGivesAFunctionWithoutCurvature) {
  const Matrix nothing = dense(2, {0, 0, 0, 0});
  EXPECT_THAT(prox(*quadratic_form(nothing, {1, 2}), {5, 5}, 2), ElementsAre(3, 1));
  EXPECT_THAT(prox(*affine_set(nothing, 0.0), {5, 4}, 2), ElementsAre(5, 4));
  EXPECT_DOUBLE_EQ(least_squares(nothing, {3, 4})->value(Numbers{1, 1}), 12.5);
}

TEST(Accuracy, ALongProjectionLandsOnTheSimplex) {
  Numbers v = Sampler().point(200'000, 1e-9);
  v[0] = 0.9;
  EXPECT_EQ(simplex()->value(prox(*simplex(), v, 1)), 0);
}

TEST(Accuracy, ALargeShiftForgivesRoundingInItsOwnCoordinateOnly) {
  const FunctionPtr f = shift(box(0.0, 0.3), {1e12, 0});
  EXPECT_EQ(f->value(prox(*f, {2e12, 1}, 1)), 0);
  EXPECT_EQ(f->value(Numbers{1e12, 0.31}), infinity);
}

TEST(Accuracy, ANanPassesThroughADecompositionWithoutAnException) {
  for (const FunctionPtr& f : {nuclear_norm(2), psd_cone()}) {
    EXPECT_TRUE(std::isnan(prox(*f, {1, std::nan(""), 0, 1}, 1)[0]));
  }
}

}  // namespace

}  // namespace cleave::functions
