#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/finisher.hpp"
#include "models/regression/finish/newton/kept_hessian.hpp"
#include "models/regression/finish/step_budget.hpp"
#include "models/regression/view.hpp"

namespace cleave::regression {

/// What a finish is made from. All of it outlives the finish.
struct FinishContext {
  const RegressionView& view;
  double tolerance;
  KeptHessian& hessian;  ///< Newton's, kept from one fit of a path to the next.
};

/// One way to end a regression exactly. The table in finisher.cpp says which fits each is for.
/// Calls are as for the engine's Finisher.
class Finish {
 public:
  /// As the engine's Finisher::Outcome. With no candidate, the finish has declined or failed.
  struct Outcome {
    std::optional<Candidate> candidate;
    std::string note;
    /// A change of y that seems to separate some rows by class, if there is one.
    std::optional<Array<double>> drift;
    std::string last_word;
    bool can_refine = false;
  };

  virtual ~Finish() = default;

  [[nodiscard]] virtual bool starts_cold() const = 0;
  /// Tries, unless more iterations of the scheme would be cheaper.
  [[nodiscard]] virtual Outcome attempt(const Finisher::Occasion& occasion,
                                        const Budget& budget) = 0;
  [[nodiscard]] virtual std::optional<Quality> progress() const { return {}; }
  virtual void archive(Archive& archive) = 0;
};

/// The last word of a finish that has converged where the barrier finish is not available.
inline constexpr std::string_view unprovable_with_many_columns =
    "the fit has converged, but cannot be proved optimal; with factors or very many columns, that "
    "happens when cells or weights differ hugely in size, or columns are nearly equal; mend those, "
    "or loosen the tolerance";

/// The budget for the steps of one phase, whose name must outlive it.
[[nodiscard]] inline StepBudget steps_of(std::string_view phase, const Budget& budget) {
  return [phase, &budget] { return budget(phase); };
}

}  // namespace cleave::regression
