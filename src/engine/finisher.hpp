#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "engine/convergence_check.hpp"

namespace cleave {

/// Collective. Asked before each step of a finish, with the name of the phase that takes it. Counts
/// the step as an iteration, or returns false if a limit or a signal forbids it.
using Budget = std::function<bool(std::string_view phase)>;

/// A second-order method that ends a solve exactly, from the point that the scheme has reached.
///
/// The engine offers it that point after every check, and it may decline. What it finds is only a
/// candidate, which the model's check must confirm. An attempt that fails changes nothing, and the
/// scheme goes on. Every call but the constant ones is collective.
class Finisher {
 public:
  struct Occasion {
    const Point& from;
    Index iterations;       ///< Of the scheme so far, beside whose cost the finish weighs its own.
    bool is_optimal;        ///< If so, this is the last offer.
    double gap = infinity;  ///< Of the best point so far.
  };

  struct Outcome {
    /// A solution, or at a limit the last point. It is valid until `confirm`.
    const Point* candidate = nullptr;
    /// For the log: why there is no candidate, or what to say once it is confirmed.
    std::string note;
    /// If set: nothing can do better. Unless the candidate is confirmed, the run ends, and this is
    /// its warning.
    std::string last_word;
    /// Whether to attempt again at once if the candidate is not confirmed.
    bool can_refine = false;
  };

  virtual ~Finisher() = default;

  /// A checkpoint records it, since each kind has a state of its own.
  [[nodiscard]] virtual std::string_view name() const = 0;
  /// Whether to offer it the first point, before any step of the scheme.
  [[nodiscard]] virtual bool starts_cold() const = 0;
  /// The scheme has failed. Returns whether the next attempt can do without it.
  virtual bool takes_over() = 0;

  [[nodiscard]] virtual Outcome attempt(const Occasion& occasion, const Budget& budget) = 0;
  /// Hands the last attempt's candidate to the model's check, which keeps it if it is the best.
  [[nodiscard]] virtual Assessment confirm(Index iterations) = 0;

  /// Asked between the steps of an attempt. A finish that may take long gives an estimate of how
  /// good its point is, for the log. That also says that `archive` can save the attempt as it
  /// stands, and that the next attempt will then go on from there.
  [[nodiscard]] virtual std::optional<Quality> progress() const = 0;

  /// What it carries from one attempt to the next. Unless it gives its `progress`, an attempt
  /// changes none of that before its first step, and a resumed run repeats the attempt.
  virtual void archive(Archive& archive) = 0;
};

}  // namespace cleave
