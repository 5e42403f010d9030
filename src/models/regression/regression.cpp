#include "cleave/regression.hpp"

#include <fmt/format.h>

#include <utility>

#include "engine/engine.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/matrix_checks.hpp"
#include "kernels/products.hpp"
#include "models/regression/formulation.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave {

std::string_view to_string(Loss loss) {
  switch (loss) {
    case Loss::lad:
      return "lad";
    case Loss::quantile:
      return "quantile";
    case Loss::squared:
      return "squared";
    case Loss::huber:
      return "huber";
    case Loss::logistic:
      return "logistic";
    case Loss::hinge:
      return "hinge";
    case Loss::squared_hinge:
      return "squared-hinge";
  }
  return "unknown";
}

void Model::check() const {
  check_parameter("tau", tau, 1, Rule::between_0_and_1);
  check_parameter("delta", delta, 1, Rule::positive);
  check_parameter("l1", l1, 1, Rule::nonnegative);
  check_parameter("l2", l2, 1, Rule::nonnegative);
}

namespace {

/// Such as "the columns 'a', 'b' and 3 more".
std::string name_columns(const Fit& fit, std::span<const Index> columns) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string_view> names;
  for (const Index j : columns.first(std::min(most_named, columns.size())))
    names.emplace_back(fit.feature_names[j]);
  const std::size_t more = columns.size() - names.size();
  return fmt::format("the column{} '{}'{}", columns.size() > 1 ? "s" : "", fmt::join(names, "', '"),
                     more > 0 ? fmt::format(" and {} more", more) : "");
}

void warn_if_separable(const Model& model, const Fit& fit, const Findings& findings,
                       const RegressionData& data, const Options& options) {
  if (!is_classifier(model.loss) || is_penalised(model) || !options.on_message) return;
  const bool has_no_loss = fit.summary.status == Status::optimal && model.loss != Loss::logistic &&
                           fit.summary.quality.objective < 1e-12 * data.least_weight;
  const std::string columns = name_columns(fit, findings.separating);
  if (fit.summary.status == Status::unbounded || has_no_loss) {
    options.on_message(
        Severity::warning,
        fmt::format("the classes are separable{}, so with no penalty {}; add one, such as {}",
                    findings.separating.empty() ? "" : " by " + columns,
                    has_no_loss ? "there is no single optimum, and any separating plane would do"
                                : "there is no optimum, and the coefficients grow without end",
                    option_name("Model::l2 = 1")));
  } else if (!findings.separating.empty()) {
    options.on_message(
        Severity::warning,
        fmt::format("part of the rows is separated by class by {}, whose coefficients "
                    "grow without end; a penalty such as {} keeps them finite",
                    columns, option_name("Model::l2 = 1")));
  }
}

}  // namespace

struct Regression::Data {
  explicit Data(Dataset given) : prepared(std::move(given)) { stopwatch.pause(); }

  Fit fit(const Model& model, const Options& options, const Fit* start) {
    Stopwatch running = std::exchange(stopwatch, Stopwatch());
    stopwatch.pause();
    running.resume();
    agree(prepared.communicator, [&] {
      model.check();
      for (const std::string& warning : std::exchange(prepared.dwarfing.warnings, {}))
        if (options.on_message) options.on_message(Severity::warning, warning);
    });

    // A warm start may use the last fit's Hessian, if that is of the same loss and design.
    const Model last = std::exchange(last_model, model);
    if (start == nullptr || model.loss != last.loss || model.delta != last.delta ||
        model.intercept != last.intercept)
      *hessian = {};
    if (start != nullptr && start->coefficients != last_coefficients) hessian->y.clear();
    const RegressionProblem regression(prepared, model, options, running, hessian);
    const Result first = start == nullptr ? Result() : regression.start_at(*start);
    Fit result = regression.read(run_engine(regression.problem(), regression.hints(), options,
                                            start == nullptr ? nullptr : &first));
    agree(prepared.communicator,
          [&] { warn_if_separable(model, result, regression.findings(), prepared, options); });
    last_coefficients = result.coefficients;
    return result;
  }

  Stopwatch stopwatch;  ///< Paused. Holds the work that the next fit accounts for.
  RegressionData prepared;
  Model last_model;
  std::vector<double> last_coefficients;
  std::shared_ptr<KeptHessian> hessian = std::make_shared<KeptHessian>();
};

Regression::Regression(Dataset data) : data_(std::make_shared<Data>(std::move(data))) {}

Fit Regression::fit(const Model& model, const Options& options) const {
  return data_->fit(model, options, nullptr);
}

Fit Regression::fit(const Model& model, const Options& options, const Fit& start) const {
  return data_->fit(model, options, &start);
}

Array<double> predict(const Fit& fit, const Matrix& rows) {
  check_shape("the rows", rows);
  if (column_count(rows) != std::ssize(fit.coefficients)) {
    throw InputError(fmt::format("the rows have {} columns, but the fit has {}", column_count(rows),
                                 fit.coefficients.size()));
  }
  Array<double> fits(row_count(rows), fit.intercept);
  kernels::multiply(rows, fit.coefficients, fits);
  return fits;
}

}  // namespace cleave
