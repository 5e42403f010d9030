#pragma once

#include <mpi.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "cleave/checkpoint.hpp"
#include "cleave/fit_file.hpp"

namespace cleave {

/// A copy of `base` for each tau and each l1, with l1 changing faster. An empty list stands for the
/// value in `base`. Throws InputError if a model is invalid.
[[nodiscard]] std::vector<Model> model_grid(const Model& base, const std::vector<double>& taus,
                                            const std::vector<double>& l1s = {});

/// Where a finished fit stands in its path.
struct PathStep {
  Index position = 0;       ///< Among the models, from 0.
  bool is_resumed = false;  ///< It comes from the checkpoint, and was not fitted in this run.
  bool is_last = false;     ///< No fit follows, as the path is complete or was interrupted.
};

/// Both are called with the same arguments on every rank, but for the multiplier. What they throw
/// on one rank ends the path with an Error on all.
struct PathCallbacks {
  /// Called before the model at this position is fitted.
  std::function<void(Index position)> on_start;
  /// Called once for each fit, in the models' order. Fits from the checkpoint are reported when the
  /// first fit of this run has ended.
  std::function<void(const FitRecord&, const PathStep&)> on_fit;
};

/// Fits several models to one data set, each starting from the fit before it.
///
///   FitPath path(MPI_COMM_WORLD, model_grid({.loss = Loss::quantile}, {0.1, 0.5, 0.9}));
///   const std::vector<FitRecord> fits = path.run(read_dataset(MPI_COMM_WORLD, files));
///
/// Create it before reading the data. A mistake in the settings then costs no reading, and the time
/// until `run` becomes the first fit's Seconds::read.
class FitPath {
 public:
  /// Collective. The options hold for each fit, and so do their limits. With `checkpoint`, the file
  /// keeps the finished fits and the state of the one in progress, and a run that resumes goes on
  /// from there. Fits that another release finished are proved again.
  ///
  /// Throws InputError on every rank if there is no model, if a model or an option is invalid, if
  /// Options::checkpoint is set, or if the checkpoint is refused: see `checkpoint_file`. That of
  /// other models is refused too.
  FitPath(MPI_Comm communicator, std::vector<Model> models, Options options = {},
          const std::optional<CheckpointSettings>& checkpoint = {});

  /// Of the fits that `run` returns, only the last will have `feature_names` and `categories`,
  /// which take much memory if the levels are many. `write_fits` needs no more, and callbacks get
  /// them all.
  void keep_names_once();

  /// Collective. Returns the fits in the models' order; only the last keeps its multiplier. A fit
  /// with Status::interrupted ends the path early, and one with any other status does not.
  ///
  /// `data` must be on the path's communicator, and is taken over without a copy. `start` is a warm
  /// start for the first fit, whose columns and levels are matched to the data's by name.
  ///
  /// Throws what Regression throws. A path runs once, and a second call throws Error.
  [[nodiscard]] std::vector<FitRecord> run(Dataset data, const PathCallbacks& callbacks = {},
                                           std::optional<Fit> start = {});

 private:
  class State;
  std::shared_ptr<State> state_;
};

/// Status::interrupted if the path was, or else the first status that is not optimal, if any is.
[[nodiscard]] Status path_status(const std::vector<FitRecord>& fits);

}  // namespace cleave
