#include <gtest/gtest.h>

#include "cleave/functions.hpp"
#include "functions/samples.hpp"

namespace cleave::functions {
namespace {

/// sum_j (j + 1) z_j^2 / 2, with only the members that a user must write.
class Ramp final : public SeparableFunction {
 public:
  [[nodiscard]] double value_at(Index first, ConstSpan z) const override {
    double sum = 0;
    for (Index j = 0; j < std::ssize(z); ++j) sum += (first + j + 1) * z[j] * z[j] / 2;
    return sum;
  }
  void prox_at(Index first, Span v, ConstSpan steps) const override {
    for (Index j = 0; j < std::ssize(v); ++j) v[j] /= 1 + steps[j] * (first + j + 1);
  }
};

TEST(CustomFunction, ASeparableClassGetsDefaultsForALongBlock) {
  const Ramp f;
  const Numbers ones(300, 1.0);
  const Numbers z = prox(f, ones, 2);
  Numbers s = ones;
  f.conjugate_prox_at(0, s, Numbers(300, 2.0));
  for (Index j = 0; j < 300; ++j) {
    EXPECT_DOUBLE_EQ(z[j], 1.0 / (2 * j + 3));
    EXPECT_NEAR(s[j], (j + 1.0) / (j + 3), 1e-15);
  }
  EXPECT_EQ(conjugate_prox(f, ones, 2), s);
  EXPECT_FALSE(f.conjugate(ones).has_value());
}

TEST(CustomFunction, LambdasMakeAFunctionThatRulesAccept) {
  const FunctionPtr f = custom([](ConstSpan z) { return dot(z, z); },
                               [](Span v, double step) { rescale(v, 1 / (1 + 2 * step)); }, 2);
  EXPECT_EQ(f->strong_convexity(), 2);
  EXPECT_EQ(conjugate_prox(*f, {4, 8}, 2), (Numbers{2, 4}));

  const FunctionPtr g = shift(scale(f, 3), 1.0);
  EXPECT_NO_THROW(g->check(2));
  EXPECT_EQ(g->value(Numbers{2, 3}), 15);
  EXPECT_EQ(prox(*g, {5, 9}, 0.5), (Numbers{2, 3}));
  EXPECT_FALSE(g->conjugate(Numbers{1, 1}).has_value());
}

}  // namespace

}  // namespace cleave::functions
