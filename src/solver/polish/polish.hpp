#pragma once

#include <optional>
#include <string>

#include "solver/judge.hpp"
#include "solver/polish/budget.hpp"
#include "solver/polish/costs.hpp"
#include "solver/polish/screening.hpp"

namespace cleave::polish {

/// The exact finish of a LAD or quantile regression (after Portnoy and Koenker, 1997).
///
/// A first-order point shows which rows lie near the fit and, under l1, which columns are in use.
/// An interior-point method solves that small problem, and one pass checks the answer on all the
/// data. Rows and columns that it finds wrong are put back. Every call is collective.
class Polish {
 public:
  struct Outcome {
    std::optional<Candidate>
        candidate;     ///< For the judge: a solution, or at a limit the last point.
    std::string note;  ///< For the log; may be empty.
  };

  Polish(const ScaledProblem& scaled, const Hints::Regression& hint)
      : subject_(scaled, hint), costs_(subject_) {}

  /// Whether it can do without any first-order iteration.
  [[nodiscard]] bool starts_cold() const;

  /// Tries, unless more iterations would be cheaper. If the point `is_optimal`, none will follow.
  [[nodiscard]] Outcome attempt(const Point& from, Index iterations, bool is_optimal,
                                const Budget& budget);

 private:
  [[nodiscard]] Outcome solve_in_rounds(Screening& screening, Survey& survey, double allowance,
                                        const Budget& budget);
  [[nodiscard]] Outcome too_large(Size needed);

  Subject subject_;
  Costs costs_;
  double spent_ = 0;  ///< On solves that came to nothing.
  bool has_said_too_large_ = false;
};

}  // namespace cleave::polish
