#include <map>

#include "cleave/checkpoint.hpp"
#include "io/scratch_folder.hpp"
#include "models/table.hpp"

namespace cleave {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Key;
using testing::Not;
using testing::Pair;

/// Tall enough for the finish to start cold.
Table tall_table() { return Table::random(1, 1500, 3); }

/// The steps of each phase that took any. Collective, since it checks what holds for every run.
std::map<std::string, Index> steps_by_phase(const Summary& summary) {
  std::map<std::string, Index> steps;
  Index total = 0;
  for (const Phase& phase : summary.phases) {
    if (phase.iterations > 0) steps[phase.name] += phase.iterations;
    total += phase.iterations;
    EXPECT_GE(phase.seconds, 0);
    EXPECT_EQ(world().max(phase.seconds), phase.seconds);
    EXPECT_EQ(world().max(phase.iterations), phase.iterations);
  }
  EXPECT_EQ(total, summary.iterations);
  EXPECT_EQ(summary.phases.at(0).name, "setup");
  EXPECT_THAT(steps, Not(Contains(Key(testing::AnyOf("setup", "proof")))));
  return steps;
}

TEST(Phases, AColdFitOfTallDataTakesNoHalpernStep) {
  const Summary summary = Regression(tall_table().share()).fit({}).summary;
  EXPECT_EQ(summary.status, Status::optimal);
  EXPECT_EQ(summary.method, "interior-point");
  EXPECT_THAT(steps_by_phase(summary), ElementsAre(Key("interior-point"), Key("quasi-newton")));
  EXPECT_THAT(summary.phases, Not(Contains(testing::Field(&Phase::name, "halpern"))));
  EXPECT_EQ(summary.phases.back().name, "proof");
}

TEST(Phases, ASmoothLossTakesOnlyNewtonsSteps) {
  const Summary summary = Regression(tall_table().share()).fit({.loss = Loss::huber}).summary;
  EXPECT_EQ(summary.method, "newton");
  EXPECT_THAT(steps_by_phase(summary), ElementsAre(Key("newton")));
}

TEST(Phases, WithoutThePolishAllStepsAreHalperns) {
  const Summary summary =
      Regression(tall_table().share()).fit({}, {.max_iterations = 25, .polish = false}).summary;
  EXPECT_EQ(summary.method, "halpern");
  EXPECT_THAT(steps_by_phase(summary), ElementsAre(Pair("halpern", 25)));
}

TEST(Phases, ASchemeThatTookAStepIsTheMethod) {
  const Summary summary =
      Regression(tall_table().share()).fit({}, {.method = Method::parpd}).summary;
  EXPECT_EQ(summary.method, "parpd");
  const std::map<std::string, Index> steps = steps_by_phase(summary);
  EXPECT_THAT(steps, Contains(Pair("parpd", summary.iterations - summary.polish_steps)));
  EXPECT_THAT(steps, Contains(Key("interior-point")));
}

TEST(Phases, SurviveACheckpoint) {
  const Regression regression(tall_table().share());
  for (const Options& options : {Options{}, Options{.method = Method::parpd},
                                 Options{.max_iterations = 25, .polish = false}}) {
    const Summary expected = regression.fit({}, options).summary;
    // Near the start, and in the last phase that takes steps.
    for (const Index stop : {Index{2}, expected.iterations - 2}) {
      SCOPED_TRACE(testing::Message() << expected.method << " stopped at " << stop);
      const ScratchFolder folder;
      const auto run = [&](Index steps) {
        Options resuming = options;
        resuming.checkpoint = checkpoint_file(
            MPI_COMM_WORLD, {.path = folder.path("state.h5"), .resume = true}, options);
        resuming.is_interrupted = [&] { return --steps == 0; };
        return regression.fit({}, resuming).summary;
      };
      const Summary interrupted = run(stop);
      EXPECT_EQ(interrupted.status, Status::interrupted);
      steps_by_phase(interrupted);
      const Summary resumed = run(-1);
      EXPECT_EQ(resumed.method, expected.method);
      EXPECT_EQ(steps_by_phase(resumed), steps_by_phase(expected));
    }
  }
}

}  // namespace
}  // namespace cleave
