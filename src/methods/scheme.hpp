#pragma once

#include <array>

#include "problem/scaled_problem.hpp"
#include "state/archive.hpp"

namespace cleave {

/// Primal-dual hybrid gradient steps converge if tau sigma |B|^2 < 1. This is the root of that
/// product.
inline constexpr double stable_step = 0.998;

/// Numbers that ride in an iteration's own message, and are summed over the ranks.
class IterationFlags {
 public:
  enum class Entry {
    movement,     ///< The squared length of the step, from a scheme that measures it.
    out_of_time,  ///< Clocks differ, so every rank votes.
    interrupted,  ///< A rank was asked to stop.
    save_is_due,
    failed,  ///< A rank holds a deferred error.
  };

  double& operator[](Entry entry) { return values_[static_cast<std::size_t>(entry)]; }
  [[nodiscard]] Span values() { return values_; }

 private:
  std::array<double, 5> values_{};
};

/// An iteration for a ScaledProblem. It goes in runs, each from an anchor and with a fixed weight:
/// rho0 in the paper, the ratio of dual to primal progress. Every call is collective.
class Scheme {
 public:
  virtual ~Scheme() = default;
  Scheme(const Scheme&) = delete;
  Scheme& operator=(const Scheme&) = delete;

  /// The latest estimate of a solution.
  [[nodiscard]] const Point& point() const { return point_; }
  [[nodiscard]] const Point& anchor() const { return anchor_; }
  /// If not, it has no runs to end, and takes a new weight at any time.
  [[nodiscard]] bool has_anchor() const { return anchor_.y.exists(); }
  [[nodiscard]] double primal_weight() const { return primal_weight_; }
  /// Iterations since the anchor.
  [[nodiscard]] Index run_length() const { return run_length_; }

  /// This rank's share of the squared distances that the variables and the multiplier have gone in
  /// this run, whose ratio suggests a weight.
  [[nodiscard]] virtual std::array<double, 2> squared_distances() const;

  /// Begins a run at any point.
  void start(const Point& from, double primal_weight);
  /// One iteration. If it `ends_run`, `restart` must follow.
  void step(bool ends_run, IterationFlags& flags);
  /// Brings point() up to date, in a scheme that puts steps off to take several together.
  virtual void catch_up() {}
  /// Begins a run at point().
  void restart(double primal_weight);
  /// Saves or restores all that the next step depends on.
  void archive(Archive& archive);

 protected:
  struct Unanchored {};

  Scheme(const ScaledProblem& scaled, bool has_slack);
  Scheme(const ScaledProblem& scaled, Unanchored /*tag*/);

  /// Sets the state from anchor_. `follows_run` says that the last step ended a run there.
  virtual void begin_run(bool follows_run) = 0;
  /// Takes iteration number run_length() of this run, and updates point_.
  virtual void iterate(bool ends_run, IterationFlags& flags) = 0;

  /// The scheme's own part of `archive`, after the point, the anchor and the weight.
  virtual void archive_run(Archive& archive) = 0;
  /// The same for the coupling's cycle, which starts from u.
  void archive_cycle(Archive& archive, const Vector& u, const Coupling::Steps& steps);

  const ScaledProblem& scaled_;
  StandardForm& form_;
  Point point_;

 private:
  Point anchor_;
  double primal_weight_ = 1;
  Index run_length_ = 0;
};

}  // namespace cleave
