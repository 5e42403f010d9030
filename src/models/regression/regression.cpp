#include "cleave/regression.hpp"

#include <fmt/format.h>

#include <utility>

#include "engine/engine.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/matrix_checks.hpp"
#include "kernels/products.hpp"
#include "models/regression/losses/loss_definition.hpp"
#include "models/regression/setup.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave {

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

void warn_if_separable(const Model& model, const Fit& fit, const RegressionProblem& regression,
                       const RegressionData& data, const Options& options) {
  if (!is_classifier(model.loss) || !options.on_message) return;
  if (is_penalised(model) && !regression.form().may_drift) return;
  std::vector<Index> separating = regression.findings().separating;
  for (Index& column : separating) column = regression.source_of(column);
  constexpr double negligible_loss = 1e-12;  // Of the lightest row.
  const bool has_no_loss = fit.summary.status == Status::optimal &&
                           definition_of(model).formulas->value(0) == 0 &&
                           fit.summary.quality.objective < negligible_loss * data.least_weight;
  const std::string columns = name_columns(fit, separating);
  if (fit.summary.status == Status::unbounded || has_no_loss) {
    options.on_message(
        Severity::warning,
        fmt::format("the classes are separable{}, so with no penalty {}; add one, such as {}",
                    separating.empty() ? "" : " by " + columns,
                    has_no_loss ? "there is no single optimum, and any separating plane would do"
                                : "there is no optimum, and the coefficients grow without end",
                    option_name("Model::l2 = 1")));
  } else if (!separating.empty()) {
    options.on_message(
        Severity::warning,
        fmt::format("part of the rows is separated by class by {}, whose coefficients "
                    "grow without end; {}",
                    columns,
                    data.absorbed.empty()
                        ? fmt::format("a penalty such as {} keeps them finite",
                                      option_name("Model::l2 = 1"))
                        : "levels with one outcome say nothing about the other coefficients"));
  }
}

}  // namespace

struct detail::FitMemory {
  std::weak_ptr<const void> data;  ///< Of the Regression that made the fit.
  Model model;
  std::vector<double> coefficients;  ///< The user may change those of the fit.
  regression::KeptHessian hessian;

  /// What of the Hessian holds for a fit of `next` from `start`.
  [[nodiscard]] regression::KeptHessian hessian_for(const Model& next, const Fit& start) const {
    if (next.loss != model.loss || next.delta != model.delta || next.intercept != model.intercept)
      return {};
    regression::KeptHessian kept = hessian;
    if (start.coefficients != coefficients) kept.y.clear();
    return kept;
  }
};

struct Regression::Data : std::enable_shared_from_this<Data> {
  explicit Data(Dataset given) : prepared(std::move(given)) {
    preparation.pause();
    // Counting levels and moving rows to their owners is part of loading the data, whose messages
    // no summary counts.
    if (prepared.factors) preparation.forget_traffic();
  }

  [[nodiscard]] Fit fit(const Model& model, const Options& options, const Fit* start) const {
    const bool continues = prepared.communicator.all(start != nullptr && start->memory &&
                                                     start->memory->data.lock().get() == this);
    Stopwatch stopwatch;
    if (!continues) (stopwatch = preparation).resume();
    agree(prepared.communicator, [&] {
      model.check();
      if (continues || !options.on_message) return;
      for (const std::string& warning : prepared.dwarfing.warnings)
        options.on_message(Severity::warning, warning);
    });

    const RegressionProblem regression(prepared, model, choose_strategy(prepared, model, options));
    const Result first = start == nullptr ? Result() : regression.start_at(*start);
    regression::KeptHessian hessian;
    const auto assemble = [&] {
      hessian = continues ? start->memory->hessian_for(model, *start) : regression::KeptHessian();
      return assemble_regression(regression, options, hessian);
    };
    Fit result = regression.read(run_engine(regression.problem(), assemble, options, stopwatch,
                                            start == nullptr ? nullptr : &first));
    agree(prepared.communicator,
          [&] { warn_if_separable(model, result, regression, prepared, options); });
    result.memory = std::make_shared<detail::FitMemory>(
        detail::FitMemory{weak_from_this(), model, result.coefficients, std::move(hessian)});
    return result;
  }

  Stopwatch preparation;  ///< Paused, once the data is prepared.
  RegressionData prepared;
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
