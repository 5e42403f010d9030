#include "linalg/lanczos.hpp"

#include <numbers>

#include "parallel/partition.hpp"
#include "support/reference.hpp"

namespace cleave::linalg {
namespace {

using Entry = std::function<double(Index row, Index column)>;

/// Collective. Of P H for a diagonal P, with the rows dealt out to the ranks.
double largest_eigenvalue_of(const Entry& h, const Numbers& p, double accuracy) {
  const Index order = std::ssize(p);
  const Range own = Partition::even(order, world().size()).part(world().rank());
  Rows rows(own.size(), Numbers(order));
  for (Index i = 0; i < own.size(); ++i) {
    for (Index j = 0; j < order; ++j) rows[i][j] = h(own.begin + i, j);
  }
  const Lanczos method{.multiply =
                           [&](ConstSpan x, Span image) {
                             std::ranges::copy(reference::times(rows, whole(x)), image.begin());
                             return world().sum(reference::dot(x, image));
                           },
                       .precondition =
                           [&](Span q, Span image) {
                             for (Index i = 0; i < own.size(); ++i)
                               image[i] = p[own.begin + i] * q[i];
                             return world().sum(reference::dot(q, image));
                           }};
  const Numbers start = Random(1).normals(order);
  return method.largest_eigenvalue(world(), {start.begin() + own.begin, start.begin() + own.end},
                                   accuracy);
}

TEST(Lanczos, ReachesTheTopOfACrowdedSpectrumFromBelow) {
  // Second differences of order n have the eigenvalues 2 - 2 cos(k pi / (n + 1)).
  constexpr Index order = 60;
  const Entry h = [](Index i, Index j) {
    if (i == j) return 2;
    return std::abs(i - j) == 1 ? -1 : 0;
  };
  const double expected = 2 + 2 * std::cos(std::numbers::pi / (order + 1));
  for (const double accuracy : {1e-2, 1e-10}) {
    const double found = largest_eigenvalue_of(h, Numbers(order, 1.0), accuracy);
    EXPECT_LE(found, (1 + 1e-13) * expected);
    EXPECT_GE(found, (1 - 2 * accuracy) * expected);
  }
}

TEST(Lanczos, AppliesThePreconditioner) {
  // P H = diag(6, 10, 9, 0), whose largest entry is at neither P's nor H's.
  const Entry h = [](Index i, Index j) { return i == j ? i + 1 : 0; };
  EXPECT_NEAR(largest_eigenvalue_of(h, {6, 5, 3, 0}, 1e-10), 10, 1e-11);
}

TEST(Lanczos, EndsWhenTheSpaceIsExhausted) {
  // A matrix of ones has the eigenvalues n and 0. With one row, some ranks have nothing.
  const Entry ones = [](Index /*i*/, Index /*j*/) { return 1; };
  for (const Index order : {1, 20})
    EXPECT_NEAR(largest_eigenvalue_of(ones, Numbers(order, 1.0), 1e-10), order, 1e-11);
}

TEST(Lanczos, TheZeroMatrixHasTheEigenvalue0) {
  const Entry zeros = [](Index /*i*/, Index /*j*/) { return 0; };
  EXPECT_EQ(largest_eigenvalue_of(zeros, Numbers(5, 1.0), 1e-10), 0);
}

}  // namespace
}  // namespace cleave::linalg
