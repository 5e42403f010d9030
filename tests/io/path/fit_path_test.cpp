#include "cleave/fit_path.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/scratch_folder.hpp"
#include "support/facts.hpp"
#include "support/whole.hpp"

namespace cleave {
namespace {

using testing::ElementsAre;
using testing::ThrowsMessage;

/// Quantiles of the numbers 1 to 21 in the group a, and of 101 to 121 in the group b.
class Path : public testing::Test {
 protected:
  Path() {
    std::string text = "group,y\n";
    for (int i = 1; i <= 21; ++i) text += fmt::format("a,{}\nb,{}\n", i, 100 + i);
    files.paths = {folder.write("data.csv", text)};
    checkpoint.data = files;
  }

  [[nodiscard]] Dataset data() const { return read_dataset(MPI_COMM_WORLD, files); }

  /// Leaves a checkpoint of the second fit.
  [[nodiscard]] std::vector<FitRecord> run_until_second_fit() const {
    Index position = 0;
    const Options options{.is_interrupted = [&] { return position == 1; }};
    return FitPath(MPI_COMM_WORLD, models, options, checkpoint)
        .run(data(), {.on_start = [&](Index next) { position = next; }});
  }

  static void expect_quantiles(const std::vector<FitRecord>& fits) {
    ASSERT_EQ(fits.size(), 3);
    EXPECT_EQ(path_status(fits), Status::optimal);
    for (const auto& [model, fit] : fits) {
      EXPECT_NEAR(fit.intercept, std::ceil(21 * model.tau), 1e-4);
      EXPECT_THAT(fit.coefficients, ElementsAre(testing::DoubleNear(100, 1e-4)));
      EXPECT_THAT(fit.feature_names, ElementsAre("group=b"));
    }
  }

  ScratchFolder folder;
  DataFiles files{.target = "y"};
  std::vector<Model> models = model_grid({.loss = Loss::quantile}, {0.1, 0.5, 0.9});
  CheckpointSettings checkpoint{.path = folder.path("state.h5"), .resume = true};
  std::vector<std::string> steps;
  PathCallbacks note_steps{.on_fit = [this](const FitRecord& record, const PathStep& step) {
    steps.push_back(fmt::format("{} {}{}{}", step.position, record.model.tau,
                                step.is_resumed ? " resumed" : "", step.is_last ? " last" : ""));
  }};
};

TEST(ModelGrid, ChangesThePenaltyFaster) {
  std::vector<std::pair<double, double>> grid;
  for (const Model& model : model_grid({}, {0.2, 0.8}, {3, 1}))
    grid.emplace_back(model.tau, model.l1);
  EXPECT_EQ(grid, (decltype(grid){{0.2, 3}, {0.2, 1}, {0.8, 3}, {0.8, 1}}));
  EXPECT_THROW(static_cast<void>(model_grid({}, {}, {-1})), InputError);
}

TEST_F(Path, ReportsEachFitAndRunsOnce) {
  FitPath path(MPI_COMM_WORLD, models);
  expect_quantiles(path.run(data(), note_steps));
  EXPECT_THAT(steps, ElementsAre("0 0.1", "1 0.5", "2 0.9 last"));
  EXPECT_THROW(static_cast<void>(path.run(data())), Error);
}

TEST_F(Path, ResumesAfterTheFinishedFits) {
  const std::vector<FitRecord> stopped = run_until_second_fit();
  EXPECT_EQ(stopped.size(), 2);
  EXPECT_EQ(path_status(stopped), Status::interrupted);
  expect_quantiles(FitPath(MPI_COMM_WORLD, models, {}, checkpoint).run(data(), note_steps));
  EXPECT_THAT(steps, ElementsAre("0 0.1 resumed", "1 0.5", "2 0.9 last"));
}

TEST_F(Path, RefusesTheCheckpointOfAnotherRun) {
  static_cast<void>(run_until_second_fit());
  const auto expect_refusal = [&](const std::vector<Model>& others, const Options& options,
                                  const CheckpointSettings& settings, const Facts& facts) {
    EXPECT_THAT([&] { return FitPath(MPI_COMM_WORLD, others, options, settings); },
                ThrowsMessage<InputError>(mentions(facts)));
  };
  expect_refusal({models.front()}, {}, checkpoint, {"state.h5", "models"});
  expect_refusal(models, {.tolerance = 0.25}, checkpoint, {"Options::tolerance", "0.25"});
  expect_refusal(models, {}, {.path = checkpoint.path}, "CheckpointSettings::resume");
  files.drop = {"group"};
  checkpoint.data = files;
  expect_refusal(models, {}, checkpoint, {"DataFiles::drop", "group"});
  checkpoint.path = files.paths.front();
  expect_refusal(models, {}, checkpoint, {"data.csv", "input"});
}

TEST_F(Path, RefusesNoModelsAndTheCheckpointOfOneSolve) {
  EXPECT_THROW(FitPath(MPI_COMM_WORLD, {}), InputError);
  const Options options{.checkpoint = checkpoint_file(MPI_COMM_WORLD, checkpoint, {})};
  EXPECT_THROW(FitPath(MPI_COMM_WORLD, models, options), InputError);
}

TEST_F(Path, ACallbackThatThrowsOnOneRankThrowsOnAll) {
  const auto fail = [](const auto&...) {
    if (world().rank() == world().size() - 1) throw std::runtime_error("enough");
  };
  EXPECT_THAT([&] { return FitPath(MPI_COMM_WORLD, models).run(data(), {.on_fit = fail}); },
              ThrowsMessage<Error>(mentions("enough")));
  files.on_message = fail;
  EXPECT_THAT([&] { return data(); }, ThrowsMessage<Error>(mentions("enough")));
}

TEST_F(Path, ComesBackFromAResultFile) {
  const std::vector<FitRecord> fits = FitPath(MPI_COMM_WORLD, models).run(data());
  const std::string result = folder.path("result.h5");
  write_fits(MPI_COMM_WORLD, result, fits);
  expect_quantiles(read_fits(result));
  const std::vector<double> multiplier = whole(read_multiplier(result, data()));
  EXPECT_EQ(multiplier.size(), 42);
  EXPECT_EQ(multiplier, whole(fits.back().fit.multiplier));
  EXPECT_THROW(write_fits(MPI_COMM_WORLD, result, {}), InputError);
}

}  // namespace
}  // namespace cleave
