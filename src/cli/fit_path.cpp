#include "cli/fit_path.hpp"

#include <fmt/core.h>

#include <utility>

#include "io/checkpoint/finished_fits.hpp"

namespace cleave::cli {
namespace {

/// Whether a fit's coefficients are a better start than zeros.
bool can_start_from(const Fit& fit) {
  return fit.summary.status != Status::unbounded && fit.summary.status != Status::numerical_error;
}

}  // namespace

FitPath::FitPath(std::vector<Model> models, const SolverFlags& flags,
                 io::CheckpointFile* checkpoint)
    : models_(std::move(models)), is_verbose_(flags.verbose) {
  if (checkpoint == nullptr) return;
  checkpoint->attach([this](Store& store) {
    if (!io::archive_finished_fits(store, fits_)) unproved_ = std::exchange(fits_, {});
  });
}

Fit FitPath::prove_again(const Regression& regression, Options options, Log& log) const {
  log.message(Severity::note, "Another release finished this fit, so it is proved again.");
  options.checkpoint = nullptr;
  const Model& model = models_.at(fits_.size());
  const Fit& stored = unproved_.at(fits_.size());
  return can_start_from(stored) && !options.as_published ? regression.fit(model, options, stored)
                                                         : regression.fit(model, options);
}

void FitPath::run(const Regression& regression, const Options& options, std::optional<Fit> start,
                  Log& log, Answer& answer) {
  const std::size_t resumed = fits_.size();
  while (true) {
    const Model& model = models_.at(fits_.size());
    if (models_.size() > 1)
      log.begin_run(fmt::format("Fit {} of {}.", fits_.size() + 1, models_.size()));
    Fit fit = [&] {
      if (fits_.size() < unproved_.size()) return prove_again(regression, options, log);
      return start ? regression.fit(model, options, *start) : regression.fit(model, options);
    }();
    answer.stamp(fit.summary);
    log.finish();
    if (is_verbose_) log.break_down(fit.summary);
    if (fits_.size() == resumed) complete_resumed(fit, answer);
    if (fits_.size() + 1 == models_.size() || fit.summary.status == Status::interrupted) {
      fits_.push_back(std::move(fit));
      return;
    }
    // Only the next fit needs the multiplier, which is as long as the data.
    Array<double> multiplier = std::exchange(fit.multiplier, {});
    start.reset();
    if (can_start_from(fit) && !options.as_published)
      start.emplace(fit).multiplier = std::move(multiplier);
    answer.print_early({model, fit});
    fits_.push_back(std::move(fit));
  }
}

void FitPath::complete_resumed(const Fit& like, const Answer& answer) {
  for (std::size_t k = 0; k < fits_.size(); ++k) {
    Fit& fit = fits_[k];
    fit.summary.method = like.summary.method;
    fit.rows = like.rows;
    fit.rows_dropped = like.rows_dropped;
    fit.split = like.split;
    fit.feature_names = like.feature_names;
    fit.categories = like.categories;
    fit.labels = like.labels;
    answer.print_early({models_[k], fit});
  }
}

std::vector<io::FitRecord> FitPath::take_records() {
  std::vector<io::FitRecord> records;
  for (Fit& fit : std::exchange(fits_, {}))
    records.push_back({models_[records.size()], std::move(fit)});
  return records;
}

ExitCode FitPath::exit_code() const {
  if (fits_.back().summary.status == Status::interrupted) return ExitCode::interrupted;
  const auto first = std::ranges::find_if(
      fits_, [](const Fit& fit) { return fit.summary.status != Status::optimal; });
  return first == fits_.end() ? ExitCode::success : exit_code_for(first->summary.status);
}

}  // namespace cleave::cli
