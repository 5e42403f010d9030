#include "io/checkpoint/finished_fits.hpp"

#include <fmt/core.h>

namespace cleave::io {

bool archive_finished_fits(Store& store, std::vector<Fit>& fits) {
  std::size_t count = fits.size();
  store.scalars("finished_fits", count);
  fits.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    Fit& fit = fits[k];
    Summary& summary = fit.summary;
    auto& [kernels, waiting, other, imbalance] = summary.breakdown;
    const std::string name = fmt::format("fit_{}", k + 1);
    store.scalars(name, fit.intercept, summary.status, summary.iterations, summary.polish_steps,
                  summary.ranks, summary.quality.objective, summary.quality.gap,
                  summary.quality.primal_residual, summary.quality.dual_residual,
                  summary.seconds.read, summary.seconds.solve, summary.seconds.total,
                  summary.collectives.calls, summary.collectives.bytes, kernels.least, kernels.mean,
                  kernels.most, waiting.least, waiting.mean, waiting.most, other.least, other.mean,
                  other.most, imbalance);
    store.list(name + "_coefficients", fit.coefficients);
    store.list(name + "_redundant", fit.redundant_columns);
    archive_history(store, name + "_history", summary.history);
    if (!store.has(name + "_phases")) continue;
    archive_phases(store, name + "_phases", summary.phases);
    store.list(name + "_method", summary.method);
  }
  if (!store.has("fits_proved_by")) return false;
  std::string release = CLEAVE_VERSION;
  store.list("fits_proved_by", release);
  return release == CLEAVE_VERSION;
}

bool archive_models(Store& store, const std::vector<Model>& models) {
  if (!store.has("path_models")) return true;
  std::string description;
  for (const auto& [loss, tau, delta, l1, l2, intercept] : models)
    description +=
        fmt::format("{} {} {} {} {} {};", to_string(loss), tau, delta, l1, l2, intercept);
  std::string stored = description;
  store.list("path_models", stored);
  return stored == description;
}

}  // namespace cleave::io
