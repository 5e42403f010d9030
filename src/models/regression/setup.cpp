#include "models/regression/setup.hpp"

#include <utility>

#include "models/regression/check/duality_gap.hpp"
#include "models/regression/check/spanned_features.hpp"
#include "models/regression/finish/finisher.hpp"
#include "models/regression/shards/admm.hpp"
#include "models/regression/warm_start.hpp"
#include "problem/metrics/block_values.hpp"

namespace cleave {
namespace {

/// Collective. The rows keep the model's own weights, which equilibration would spoil.
ScaledProblem scale_regression(StandardForm& form, const RegressionProblem& regression) {
  const Strategy& strategy = regression.strategy();
  const std::vector<double>& squares = regression.form().squares;
  Array<double> weights = place_values(form.layout, Side::rows, regression.row_weights(), 1);
  if (strategy.metric == MetricKind::column_gram) {
    std::optional<ColumnMetric> metric;
    if (strategy.samples_metric) metric = sampled_column_metric(form, weights, squares);
    if (!metric) metric = exact_column_metric(form, weights, regression.uncentred_squares());
    return scale_by_column_gram(form, std::move(weights), std::move(*metric));
  }
  Array<double> steps(squares.size());
  std::ranges::transform(squares, steps.begin(), [](double x) { return x > 0 ? 1 / x : 1; });
  return strategy.metric == MetricKind::row_gram
             ? scale_by_row_gram(form, std::move(weights), std::move(steps))
             : scale_diagonally(form, std::move(weights), std::move(steps));
}

/// Collective. The metric of B' W B, through a solver that keeps its factor.
void use_solver_metric(ScaledProblem& scaled, const regression::RegressionView& view) {
  // The ridge makes the metric definite, and keeps rounding from growing along B's null space.
  constexpr double ridge = 1e-10;
  constexpr double accuracy = 1e-9;
  constexpr double norm_margin = 1.001;  // For a solver that iterates.
  const std::shared_ptr<linalg::NormalSolver> solver = view.whole->make_own();
  solver->factor(view.weights, std::vector<double>(view.columns().size(), 0.0), ridge);
  const auto squared_norm = [whole = view.whole, weights = view.weights](ConstSpan x) {
    Array<double> fits(weights.size(), 0.0);
    whole->design().apply(x, fits);
    return sum_over({0, std::ssize(fits)}, [&](Index i) { return weights[i] * square(fits[i]); }) +
           ridge * sum_over(whole->columns().counted(),
                            [&](Index j) { return whole->squares()[j] * square(x[j]); });
  };
  scaled.columns.set_implicit({[solver](Span x) { solver->solve(x, accuracy); }, squared_norm});
  scaled.norms = Norms{norm_margin};
}

/// Collective. The features that are held at 0, since other columns span them.
std::vector<Index> redundant_features(const regression::RegressionView& view) {
  std::vector<Index> redundant;
  if (view.whole && !view.model.is_penalised()) redundant = regression::find_spanned_features(view);
  for (const Index j : redundant) view.whole->hold(j);
  for (Index j = 0; view.model.is_feature(j); ++j) {
    if (view.is_redundant[view.columns().global_index(j)]) redundant.push_back(j);
  }
  return redundant;
}

Plan plan_consensus(const ScaledProblem& scaled, const RegressionProblem& regression,
                    const Options& options) {
  const bool uses_gram = regression.strategy().shards_use_gram;
  Plan plan{.name = "admm",
            .scheme = make_consensus(scaled, regression.form(), uses_gram),
            .first_primal_weight = options.rho0.value_or(regression.primal_weight()),
            .longest_run = longest_anchored_run,
            .norm_use = NormUse::none,
            .description = uses_gram ? "by consensus, in the metric of each shard's Gram matrix"
                                     : "by consensus, in a diagonal metric"};
  if (options.method != Method::automatic)
    plan.warnings.emplace_back("the method has no effect on the consensus split, which runs ADMM");
  return plan;
}

Identity identity_of(const RegressionProblem& regression, StandardForm& form) {
  const Model& model = regression.model();
  return {{static_cast<double>(model.loss), model.tau, model.delta, model.l1, model.l2,
           model.intercept ? 1.0 : 0.0},
          "loss or penalty",
          model.intercept && !regression.form().has_factors()
              ? frame_of(regression.centring(), form, regression.form())
              : nullptr};
}

}  // namespace

Setup assemble_regression(const RegressionProblem& regression, const Options& options,
                          regression::KeptHessian& hessian) {
  const Strategy& strategy = regression.strategy();
  const RegressionForm& model = regression.form();
  *model.findings = {};
  Setup setup{std::make_unique<Formulation>(
      regression.problem(), alternates(options.method) && !strategy.by_consensus,
      [&](StandardForm& form) {
        return options.as_published ? scale_as_published(form) : scale_regression(form, regression);
      })};
  ScaledProblem& scaled = setup.formulation->scaled;
  auto check = regression::make_duality_gap_check(scaled, model, CheckSettings::of(options));
  const regression::RegressionView& view = check->view();
  model.findings->redundant = redundant_features(view);
  if (strategy.metric_by_solver) use_solver_metric(scaled, view);
  setup.plan = strategy.by_consensus
                   ? plan_consensus(scaled, regression, options)
                   : plan_method(*setup.formulation, options, regression.primal_weight());
  if (strategy.finishes)
    setup.finisher = regression::make_finisher(*check, {view, options.tolerance, hessian},
                                               strategy.may_start_cold);
  setup.check = std::move(check);
  setup.complete_start = [&](Point& start, double primal_weight) {
    complete_start(scaled, model, primal_weight, start);
  };
  setup.identity = identity_of(regression, scaled.form);
  return setup;
}

}  // namespace cleave
