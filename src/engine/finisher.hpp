#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/budget.hpp"
#include "models/regression/view.hpp"

namespace cleave::regression {

/// The exact finish of a regression. Every call is collective.
class Polish {
 public:
  struct Outcome {
    std::optional<Candidate>
        candidate;  ///< For the judge: a solution, or at a limit the last point.
    /// For the log: why there is no candidate, or what to say once the judge accepts it.
    std::string note;
    /// A change of y that seems to separate some rows by class, if there is one.
    std::optional<Array<double>> drift;
    /// If set: nothing can do better. Unless the judge accepts the candidate, the run ends, and
    /// this is its warning.
    std::string last_word;
    bool can_refine = false;  ///< If the judge does not, the next attempt goes on from it.
  };

  virtual ~Polish() = default;

  /// What it carries from one attempt to the next. An attempt changes none of it before its first
  /// step.
  virtual void archive(Archive& archive) = 0;

  /// Whether it can do without any first-order iteration.
  [[nodiscard]] virtual bool starts_cold() const = 0;

  /// The iteration has failed. Returns whether the next attempt can do without it.
  virtual bool takes_over() { return false; }

  /// Tries, unless more iterations would be cheaper. If the point `is_optimal`, none will follow.
  [[nodiscard]] virtual Outcome attempt(const Point& from, Index iterations, bool is_optimal,
                                        const Budget& budget) = 0;
};

/// For a loss of two slopes, after Portnoy and Koenker (1997).
///
/// A first-order point shows which rows lie near the fit and, under l1, which columns are in use.
/// An interior-point method solves that small problem, and one pass checks the answer on all the
/// data. Rows and columns that it finds wrong are put back.
[[nodiscard]] std::unique_ptr<Polish> make_kinked_finish(const ScaledProblem& scaled,
                                                         const RegressionForm& regression);

/// For a smooth loss, with the penalty on y itself: Newton's method on the columns in use.
[[nodiscard]] std::unique_ptr<Polish> make_newton_finish(const ScaledProblem& scaled,
                                                         const RegressionForm& regression,
                                                         double tolerance,
                                                         std::shared_ptr<KeptHessian> hessian);

}  // namespace cleave::regression
