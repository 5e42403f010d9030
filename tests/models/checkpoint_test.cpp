#include "cleave/checkpoint.hpp"

#include "cleave/functions.hpp"
#include "cleave/operators.hpp"
#include "cleave/solve.hpp"
#include "io/scratch_folder.hpp"
#include "models/table.hpp"

namespace cleave {
namespace {

/// Options that resume from the file, and are interrupted at their `steps`th step.
Options resuming(Options options, const std::string& path, int steps,
                 MPI_Comm communicator = MPI_COMM_WORLD) {
  options.checkpoint = checkpoint_file(communicator, {.path = path, .resume = true}, options);
  options.is_interrupted = [steps]() mutable { return --steps == 0; };
  return options;
}

constexpr int never = -1;

void expect_same_bits_after_interruptions(const Table& table, Split split, const Model& model,
                                          const Options& options) {
  SCOPED_TRACE(testing::Message() << to_string(model.loss) << " " << to_string(split) << " "
                                  << to_string(options.method));
  const ScratchFolder folder;
  const std::string path = folder.path("state.h5");
  const Regression regression(table.share(split));
  const Fit expected = regression.fit(model, options);
  // The second interruption comes at a check, and the third in a polish if there is one.
  for (const int steps : {3, 5, 4}) {
    if (expected.summary.iterations == expected.summary.polish_steps && steps != 3) continue;
    EXPECT_EQ(regression.fit(model, resuming(options, path, steps)).summary.status,
              Status::interrupted);
  }
  const Fit fit = regression.fit(model, resuming(options, path, never));
  EXPECT_EQ(fit.summary.iterations, expected.summary.iterations);
  EXPECT_EQ(fit.summary.quality.gap, expected.summary.quality.gap);
  EXPECT_EQ(fit.coefficients, expected.coefficients);
  EXPECT_EQ(fit.multiplier, expected.multiplier);
}

TEST(Checkpoint, EveryMethodResumesBitForBit) {
  const Table tall = Table::random(41, 90, 5);
  const Table wide = Table::random(42, 12, 40);
  for (const Method method :
       {Method::halpern, Method::parpd, Method::padmm, Method::scvx_parpd, Method::scvx_padmm}) {
    const Options options{
        .tolerance = 1e-12, .max_iterations = 70, .method = method, .polish = false};
    expect_same_bits_after_interruptions(tall, Split::rows, {.l1 = 1, .l2 = 1}, options);
    expect_same_bits_after_interruptions(wide, Split::columns, {.l1 = 1, .l2 = 1}, options);
  }
}

TEST(Checkpoint, OfAnotherPenaltyIsRefused) {
  const ScratchFolder folder;
  const std::string path = folder.path("state.h5");
  const Regression regression(Table::random(41, 90, 5).share(Split::rows));
  const Options options{.polish = false};
  EXPECT_EQ(regression.fit({.l1 = 1}, resuming(options, path, 20)).summary.status,
            Status::interrupted);
  EXPECT_THROW(static_cast<void>(regression.fit({.l1 = 9}, resuming(options, path, never))),
               InputError);
}

TEST(Checkpoint, ConsensusAndThePolishesResumeBitForBit) {
  for (const Loss loss : {Loss::hinge, Loss::logistic}) {
    const Table table = Table::random(43, 150, 5).suited_to(loss);
    expect_same_bits_after_interruptions(
        table, Split::consensus, {.loss = loss, .l1 = 1},
        {.tolerance = 1e-13, .max_iterations = 40, .polish = false});
    expect_same_bits_after_interruptions(table, Split::rows, {.loss = loss, .l1 = 1}, {});
  }
}

TEST(Checkpoint, APolishThatIsAlwaysCutShortStillEnds) {
  const Model model{.loss = Loss::logistic, .l2 = 1};
  const Regression regression(Table::random(44, 150, 5).suited_to(model.loss).share());
  const ScratchFolder folder;
  int runs = 1;
  while (runs < 30 &&
         regression.fit(model, resuming({}, folder.path("state.h5"), 4)).summary.status !=
             Status::optimal)
    ++runs;
  EXPECT_GT(runs, 2);
  EXPECT_LT(runs, 30);
}

/// Blocks 0 to 2 go round the ranks. PADMM's first block needs an inner iteration.
Problem three_blocks(MPI_Comm handle) {
  const Communicator communicator(handle);
  Random random(45);
  Problem problem(handle, 6);
  for (int k = 0; k < 3; ++k) {
    const Rows rows = random.rows(6, 5);
    if (k % communicator.size() != communicator.rank()) continue;
    problem.add_block(std::to_string(k), functions::elastic_net(1.0, 1.0), operators::dense(rows));
  }
  problem.set_rhs(random.normals(6));
  return problem;
}

TEST(Checkpoint, ThePublishedSchemesResumeOnOneRank) {
  for (const Method method :
       {Method::parpd, Method::padmm, Method::scvx_parpd, Method::scvx_padmm}) {
    const ScratchFolder folder;
    const Options options{
        .tolerance = 1e-14, .max_iterations = 40, .method = method, .as_published = true};
    static_cast<void>(
        solve(three_blocks(MPI_COMM_WORLD), resuming(options, folder.path("state.h5"), 17)));
    if (!world().is_root()) continue;
    const Problem alone = three_blocks(MPI_COMM_SELF);
    const Result expected = solve(alone, options);
    const Result result =
        solve(alone, resuming(options, folder.path("state.h5"), never, MPI_COMM_SELF));
    for (const auto& [name, values] : expected.blocks) {
      EXPECT_THAT(result.blocks.at(name), reference::near({values.begin(), values.end()}, 1e-10))
          << to_string(method);
    }
  }
}

}  // namespace
}  // namespace cleave
