#pragma once

#include "models/regression/finish/kinked/interior_point.hpp"
#include "models/regression/precise/given_problem.hpp"
#include "models/regression/setup.hpp"
#include "models/table.hpp"
#include "parallel/petsc.hpp"

/// How the tests of this folder build the parts that they test.
namespace cleave::regression {

/// This rank's part of a vector with an entry for each row, as Table::share divides them.
inline Array<double> own_part(const Numbers& all) {
  const Range own = Partition::even(std::ssize(all), world().size()).part(world().rank());
  return {all.begin() + own.begin, all.begin() + own.end};
}

/// The two slopes of LAD or of the quantile loss.
inline std::pair<double, double> slopes_of(const Model& model) {
  if (model.loss == Loss::lad) return {-1, 1};
  return {model.tau - 1, model.tau};
}

/// All rows and columns of a table, not centred. Any intercept is the last column.
inline WorkingProblem working_problem(Table table, const Model& model,
                                      Storage storage = Storage::dense) {
  const Index features = table.columns();
  const Dataset data = table.share(Split::rows, storage);
  WorkingProblem problem{.design = {{std::make_shared<Matrix>(data.features), Side::rows},
                                    Numbers(features, 0.0),
                                    model.intercept},
                         .target = own_part(table.target)};
  table.weights.resize(table.rows.size(), 1.0);
  for (const double weight : own_part(table.weights)) {
    problem.lowest.push_back(weight * slopes_of(model).first);
    problem.highest.push_back(weight * slopes_of(model).second);
    problem.total_weight += weight;
  }
  if (model.intercept) table.add_column([](std::size_t /*row*/) { return 1.0; });
  const double total_weight = world().sum(problem.total_weight);
  for (Index j = 0; j < table.columns(); ++j) {
    problem.bt_lambda.push_back(0);
    problem.l1.push_back(j < features ? model.l1 : 0);
    problem.l2.push_back(j < features ? model.l2 : 0);
    problem.squares.push_back(reference::gram(table.rows, table.weights, j, j));
    problem.sizes.push_back(std::sqrt(problem.squares.back() / total_weight));
  }
  return problem;
}

/// Collective. The interior-point method, from y = 0.
inline std::optional<WorkingSolution> run_interior_point(const WorkingProblem& problem,
                                                         const StepBudget& budget) {
  const PetscScope petsc;
  return solve_by_interior_point(world(), problem, Numbers(problem.l1.size(), 0.0), budget);
}

/// The parts of a fit, as the engine would be handed them.
struct Assembled {
  /// Collective.
  Assembled(Dataset dataset, const Model& model, const Options& options = {})
      : data(std::move(dataset)),
        problem(data, model, choose_strategy(data, model, options)),
        setup(assemble_regression(problem, options, hessian)),
        view(setup.formulation->scaled, problem.form()),
        given(view) {}

  PetscScope petsc;
  RegressionData data;
  RegressionProblem problem;
  KeptHessian hessian;
  Setup setup;
  RegressionView view;
  GivenProblem given;
};

}  // namespace cleave::regression
