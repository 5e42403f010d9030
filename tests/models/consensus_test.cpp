#include "cleave/functions.hpp"
#include "cleave/solve.hpp"
#include "models/certify.hpp"

namespace cleave {
namespace {

/// Rank r has r + 1 functions, or none if it is the second of three.
std::vector<int> own_shards() {
  if (world().size() == 3 && world().rank() == 1) return {};
  std::vector<int> shards(world().rank() + 1);
  std::iota(shards.begin(), shards.end(), 10 * world().rank());
  return shards;
}

TEST(Consensus, ProxesAndGradientsAgreeOnAShrunkMean) {
  // Shard k has (k + 1) |y - (k + 1, 0.01)|^2 / 2.
  Consensus consensus{.communicator = MPI_COMM_WORLD, .size = 2, .regulariser = functions::l1(0.5)};
  double weight = 0;
  double moment = 0;
  for (const int k : own_shards()) {
    const FunctionPtr parabola = functions::squared(k + 1.0, {k + 1.0, 0.01});
    consensus.local.push_back(
        k % 2 == 1 ? parabola
                   : functions::differentiable(
                         [=](ConstSpan y) { return parabola->value(y); },
                         [=](ConstSpan y, Span out) { parabola->gradient(y, out); }));
    weight += k + 1;
    moment += (k + 1) * (k + 1);
  }
  weight = world().sum(weight);
  const Numbers expected = {(world().sum(moment) - 0.5) / weight,
                            std::max(0.01 - 0.5 / weight, 0.0)};

  const Result result = solve(consensus, {.tolerance = 1e-9, .max_iterations = 2000});
  EXPECT_EQ(result.summary.status, Status::optimal);
  EXPECT_THAT(result.blocks.at("y"), reference::near(expected, 1e-6));
  EXPECT_EQ(solve(consensus, {.tolerance = 1e-6}, result).summary.iterations, 0);
}

TEST(Consensus, RefusesAProblemWithNoFunction) {
  EXPECT_THAT(
      [] { static_cast<void>(solve(Consensus{.communicator = MPI_COMM_WORLD, .size = 2})); },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("no local function")));
}

TEST(Consensus, AShardMayHaveNoRows) {
  const Table table{{{1}, {3}}, {1, -1}};
  for (const Loss loss : {Loss::lad, Loss::logistic}) {
    const Model model{.loss = loss, .l2 = 1};
    const Fit fit = Regression(table.share(Split::consensus))
                        .fit(model, {.max_iterations = 2000, .polish = false});
    certify::expect_optimal(table, model, fit, 1e-6);
  }
}

TEST(Consensus, WideShardsTakeADiagonalMetric) {
  for (const Loss loss : {Loss::hinge, Loss::logistic}) {
    const Table table = Table::random(31, 45, 1600, 0.02).suited_to(loss).sorted_by_target();
    const Model model{.loss = loss, .l2 = 5};
    const Fit fit = Regression(table.share(Split::consensus, Storage::sparse))
                        .fit(model, {.tolerance = 1e-5, .max_iterations = 2000, .polish = false});
    certify::expect_optimal(table, model, fit, 1e-5);
  }
}

TEST(Consensus, ARoundSendsOneShortMessage) {
  const Table table = Table::random(32, 900, 10);
  const auto after = [&](Index rounds) {
    const Options options{.tolerance = 1e-14, .max_iterations = rounds, .polish = false};
    return Regression(table.share(Split::consensus)).fit({.l2 = 1}, options).summary;
  };
  const Summary early = after(19);
  const Summary late = after(59);
  ASSERT_EQ(late.iterations, 59);
  EXPECT_LT(late.collectives.calls - early.collectives.calls, 3 * 40);
  EXPECT_LT(late.collectives.bytes - early.collectives.bytes, 40 * 8 * 2 * 11);
}

}  // namespace
}  // namespace cleave
