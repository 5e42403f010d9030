#include "cleave/fit_path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/checkpoint/checkpoint_file.hpp"
#include "io/checkpoint/finished_fits.hpp"
#include "io/result/restated_fit.hpp"
#include "parallel/agree.hpp"

namespace cleave {

/// Every call is collective.
class FitPath::State {
 public:
  State(MPI_Comm communicator, std::vector<Model> models, Options options)
      : communicator_(communicator), models_(std::move(models)), options_(std::move(options)) {
    agree(communicator_, [&] {
      if (models_.empty()) throw InputError("a path needs at least one model");
      for (const Model& model : models_) model.check();
      options_.check();
      if (options_.checkpoint)
        throw InputError("Options::checkpoint serves one solve; give the path CheckpointSettings");
    });
  }

  /// Fits that another release finished are only starts, as its proofs may have been false.
  void open_checkpoint(const CheckpointSettings& settings) {
    auto file = std::make_shared<io::CheckpointFile>(communicator_, settings, options_);
    file->attach([this, path = settings.path](Store& store) {
      if (!io::archive_models(store, models_)) {
        throw InputError(
            fmt::format("cannot resume, as {} is the checkpoint of a path of other models", path));
      }
      if (!io::archive_finished_fits(store, finished_)) unproved_ = std::exchange(finished_, {});
    });
    options_.checkpoint = std::move(file);
  }

  std::vector<FitRecord> run(Dataset data, const PathCallbacks& callbacks,
                             std::optional<Fit> start) {
    if (std::exchange(has_run_, true)) throw Error("a path runs only once");
    if (start) agree(communicator_, [&] { io::restate_in_levels(*start, data.categories); });
    reading_seconds_ = MPI_Wtime() - clock_;
    const Regression regression(std::move(data));
    const std::size_t resumed = finished_.size();
    for (bool is_last = false; !is_last;) {
      const Index position = std::ssize(finished_);
      notify(callbacks.on_start, position);
      FitRecord record{models_.at(position), fit_next(regression, start)};
      Fit& fit = record.fit;
      stamp(fit.summary);
      if (finished_.size() == resumed) report_resumed(fit, callbacks);
      is_last = position + 1 == std::ssize(models_) || fit.summary.status == Status::interrupted;
      notify(callbacks.on_fit, record, PathStep{.position = position, .is_last = is_last});
      if (!is_last) start = hand_on(fit);
      if (!is_last) drop_repeated_names(fit);
      finished_.push_back(std::move(fit));
    }
    std::vector<FitRecord> records;
    for (Fit& fit : std::exchange(finished_, {}))
      records.push_back({models_[records.size()], std::move(fit)});
    return records;
  }

  void keep_names_once() { keeps_names_once_ = true; }

 private:
  void drop_repeated_names(Fit& fit) const {
    if (!keeps_names_once_) return;
    fit.feature_names = std::vector<std::string>();
    fit.categories.clear();
  }

  template <class Callback, class... Arguments>
  void notify(const Callback& callback, const Arguments&... arguments) const {
    agree(communicator_, [&] {
      if (callback) callback(arguments...);
    });
  }

  /// Whether a fit's coefficients are a better start than zeros, and the method takes a start.
  [[nodiscard]] bool can_start_from(const Fit& fit) const {
    return !options_.as_published && fit.summary.status != Status::unbounded &&
           fit.summary.status != Status::numerical_error;
  }

  /// The next fit's start. It takes the multiplier, which is as long as the data, and the memory.
  [[nodiscard]] std::optional<Fit> hand_on(Fit& fit) const {
    Array<double> multiplier = std::exchange(fit.multiplier, {});
    auto memory = std::exchange(fit.memory, {});
    if (!can_start_from(fit)) return std::nullopt;
    Fit start = fit;
    start.multiplier = std::move(multiplier);
    start.memory = std::move(memory);
    return start;
  }

  [[nodiscard]] Fit fit_next(const Regression& regression, const std::optional<Fit>& start) const {
    const std::size_t next = finished_.size();
    const Model& model = models_[next];
    if (next < unproved_.size()) return prove_again(regression, model, unproved_[next]);
    return start ? regression.fit(model, options_, *start) : regression.fit(model, options_);
  }

  /// Leaves the checkpoint alone, which is that of a later fit.
  [[nodiscard]] Fit prove_again(const Regression& regression, const Model& model,
                                const Fit& stored) const {
    notify(options_.on_message, Severity::note,
           std::string_view("Another release finished this fit, so it is proved again."));
    Options options = options_;
    options.checkpoint = nullptr;
    return can_start_from(stored) ? regression.fit(model, options, stored)
                                  : regression.fit(model, options);
  }

  /// Sets rank 0's times since the fit before, so that those of a path add up to its whole time.
  void stamp(Summary& summary) {
    const double total = MPI_Wtime() - clock_;
    const double read = std::exchange(reading_seconds_, 0);
    summary.seconds = {.read = read, .solve = total - read, .total = total};
    communicator_.broadcast(summary.seconds);
    clock_ += total;
  }

  /// Gives the fits from the checkpoint what they have in common with this one, and reports them.
  void report_resumed(const Fit& like, const PathCallbacks& callbacks) {
    for (Index k = 0; k < std::ssize(finished_); ++k) {
      Fit& fit = finished_[k];
      fit.rows = like.rows;
      fit.rows_dropped = like.rows_dropped;
      fit.split = like.split;
      fit.feature_names = like.feature_names;
      fit.categories = like.categories;
      fit.labels = like.labels;
      fit.absorbed = like.absorbed;
      notify(callbacks.on_fit, FitRecord{models_[k], fit},
             PathStep{.position = k, .is_resumed = true});
      drop_repeated_names(fit);
    }
  }

  Communicator communicator_;
  std::vector<Model> models_;
  Options options_;
  std::vector<Fit> finished_;
  std::vector<Fit> unproved_;
  double clock_ = MPI_Wtime();
  double reading_seconds_ = 0;
  bool has_run_ = false;
  bool keeps_names_once_ = false;
};

FitPath::FitPath(MPI_Comm communicator, std::vector<Model> models, Options options,
                 const std::optional<CheckpointSettings>& checkpoint)
    : state_(std::make_shared<State>(communicator, std::move(models), std::move(options))) {
  if (checkpoint) state_->open_checkpoint(*checkpoint);
}

void FitPath::keep_names_once() { state_->keep_names_once(); }

std::vector<FitRecord> FitPath::run(Dataset data, const PathCallbacks& callbacks,
                                    std::optional<Fit> start) {
  return state_->run(std::move(data), callbacks, std::move(start));
}

Status path_status(const std::vector<FitRecord>& fits) {
  if (!fits.empty() && fits.back().fit.summary.status == Status::interrupted)
    return Status::interrupted;
  const auto first = std::ranges::find_if(
      fits, [](const FitRecord& record) { return record.fit.summary.status != Status::optimal; });
  return first == fits.end() ? Status::optimal : first->fit.summary.status;
}

}  // namespace cleave
