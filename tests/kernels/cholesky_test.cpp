#include "kernels/cholesky.hpp"

#include "support/reference.hpp"

namespace cleave {
namespace {

kernels::Cholesky factor_of(const Rows& gram) {
  return kernels::Cholesky::pivoted(std::get<DenseMatrix>(store(gram, std::ssize(gram))), 1e-10);
}

TEST(Cholesky, SolvesAndMeasuresWhateverTheScales) {
  const Rows gram = {{4e20, 2e10, 0}, {2e10, 2, 1e-10}, {0, 1e-10, 3e-20}};
  const kernels::Cholesky factor = factor_of(gram);
  const Numbers x = {1e-10, -2, 3e10};
  Numbers solved(3);
  factor.backward(factor.forward(reference::times(gram, x)), solved);
  for (int j = 0; j < 3; ++j) EXPECT_NEAR(solved[j] / x[j], 1, 1e-13);
  const Numbers coordinates = factor.coordinates(x);
  EXPECT_NEAR(reference::dot(coordinates, coordinates), 4 + 8 + 27 - 8 - 12, 1e-12);
}

TEST(Cholesky, LeavesOutZeroColumnsAndTheLaterOfTwoEqualOnes) {
  const kernels::Cholesky factor = factor_of({{0, 0, 0, 0}, {0, 2, 1, 2}, {0, 1, 5, 1}, {0, 2, 1, 2}});
  EXPECT_THAT(factor.kept, testing::UnorderedElementsAre(1, 2));
}

}  // namespace
}  // namespace cleave
