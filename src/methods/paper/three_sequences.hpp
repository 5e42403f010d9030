#pragma once

#include "methods/paper/penalty.hpp"
#include "methods/scheme.hpp"

namespace cleave {

/// The lines that the schemes with z-bar, z-hat and z-tilde have in common. `update_primal` and
/// both forms of `set_descent` are collective.
class ThreeSequences : public Scheme {
 protected:
  struct Primal {
    Vector y;
    Vector v;
  };

  ThreeSequences(const ScaledProblem& scaled, const SchemeSettings& settings, bool strongly_convex);

  /// From z-hat, sets z-tilde+ and z-bar+. It calls `set_descent` with u-hat.
  virtual void update_primal() = 0;

  void archive_run(Archive& archive) override;

  /// u = rho S (B y + v - c) - lambda-hat, and the descent -B' u - the smooth gradient at y-hat.
  void set_descent(const Vector& y, const Vector& v);
  /// The same, with B y + v - c already in `u_`.
  void set_descent_from_residual();
  /// to = prox_{g / (share beta)}(from + descent / (share beta)), where beta = stiffness + L.
  void prox_y(const Vector& from, double share, double stiffness, Vector& to) const;
  /// to = prox_{h / gamma}(from - u / gamma)
  void prox_v(const Vector& from, double gamma, Vector& to) const;
  /// tilde += (bar - hat) / tau
  void extrapolate(const Vector& bar, const Vector& hat, Vector& tilde) const;
  /// bar = (1 - tau) bar + tau tilde
  void average(const Vector& tilde, Vector& bar) const;

  [[nodiscard]] double rho() const { return penalty_.rho(); }
  [[nodiscard]] double tau() const { return penalty_.tau(); }
  [[nodiscard]] double squared_norm() const { return square(scaled_.norm()); }

  Primal hat_;
  Primal tilde_;
  Vector lambda_;  ///< lambda-hat
  Vector u_;
  Vector descent_;

 private:
  void begin_run(bool follows_run) final;
  void iterate(bool ends_run, IterationFlags& flags) final;

  Penalty penalty_;
};

}  // namespace cleave
