#include <gmock/gmock.h>

#include "kernels/gram.hpp"
#include "kernels/quasi_newton.hpp"
#include "linalg/elastic_quadratic.hpp"
#include "support/reference.hpp"

namespace cleave::kernels {
namespace {

using linalg::ElasticQuadratic;

TEST(ElasticQuadratic, MeetsTheOptimalityConditionsOfSingularLassos) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Index count = 5 + 2 * seed;
    Rows rows = random.rows(count, 20);
    for (Numbers& row : rows) row[3] = row[1] + row[2];
    const Numbers target = random.normals(count);
    const Rows columns = transposed(rows, 20);

    Numbers y(20, 0.0);
    ElasticQuadratic(gram(store(rows, {0, count}, 20, Storage::dense), Numbers(count, 1.0), 20),
                     Numbers(20, 0.1))
        .minimise(y, reference::times(columns, target));

    const Numbers fitted = reference::times(rows, y);
    for (std::size_t j = 0; j < y.size(); ++j) {
      const double pull = reference::dot(columns[j], target) - reference::dot(columns[j], fitted);
      EXPECT_NEAR(pull, y[j] == 0 ? std::clamp(pull, -0.1, 0.1) : std::copysign(0.1, y[j]), 1e-9)
          << seed;
    }
  }
}

TEST(QuasiNewton, FindsTheMinimumOfUnequalExponentials) {
  // k exp(x) - x is least at x = -log k.
  const Numbers factors = {1e-2, 1, 1e3};
  const auto evaluate = [&](ConstSpan x, Span descent) {
    double value = 0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      value += factors[j] * std::exp(x[j]) - x[j];
      descent[j] = 1 - factors[j] * std::exp(x[j]);
    }
    return value;
  };
  Array<double> x(3, 0.0);
  minimise({evaluate, [](Span /*values*/) {}, 0, 200}, x);
  EXPECT_THAT(x, reference::near({std::log(1e2), 0, -std::log(1e3)}, 1e-10));
}

}  // namespace
}  // namespace cleave::kernels
