#include "cleave/regression.hpp"

#include <utility>

#include "functions/checks.hpp"
#include "models/regression_problem.hpp"
#include "parallel/agree.hpp"
#include "solver/engine.hpp"

namespace cleave {

std::string_view to_string(Loss loss) {
  switch (loss) {
    case Loss::lad:
      return "lad";
    case Loss::quantile:
      return "quantile";
    case Loss::squared:
      return "squared";
  }
  return "unknown";
}

void Model::check() const {
  using functions::check_parameter;
  using functions::Rule;
  check_parameter("tau", tau, 1, Rule::between_0_and_1);
  check_parameter("l1", l1, 1, Rule::nonnegative);
  check_parameter("l2", l2, 1, Rule::nonnegative);
}

struct Regression::Data {
  explicit Data(Dataset given) : prepared(std::move(given)) { stopwatch.pause(); }

  Stopwatch stopwatch;  ///< Paused. Holds the work that the next fit accounts for.
  RegressionData prepared;
};

Regression::Regression(Dataset data) : data_(std::make_shared<Data>(std::move(data))) {}

Fit Regression::fit(const Model& model, const Options& options) const {
  Stopwatch stopwatch = std::exchange(data_->stopwatch, Stopwatch());
  data_->stopwatch.pause();
  stopwatch.resume();
  agree(data_->prepared.communicator, [&] { model.check(); });
  const RegressionProblem regression(data_->prepared, model, options, stopwatch);
  return regression.read(run_engine(regression.problem(), regression.hints(), options));
}

}  // namespace cleave
