#include "methods/paper/three_sequences.hpp"

namespace cleave {

ThreeSequences::ThreeSequences(const ScaledProblem& scaled, const SchemeSettings& settings,
                               bool strongly_convex)
    : Scheme(scaled, true),
      hat_{Vector(form_.layout.columns), Vector(form_.layout.rows)},
      tilde_{Vector(form_.layout.columns), Vector(form_.layout.rows)},
      lambda_(form_.layout.rows),
      u_(form_.layout.rows),
      descent_(form_.layout.columns),
      penalty_(settings, strongly_convex) {}

void ThreeSequences::begin_run(bool /*follows_run*/) {
  tilde_.y.assign(point_.y);
  tilde_.v.assign(point_.v);
  lambda_.assign(point_.lambda);
  penalty_.begin_run(primal_weight());
}

void ThreeSequences::archive_run(Archive& archive) {
  penalty_.archive(archive);
  archive.vector("tilde_y", Side::columns, tilde_.y.write());
  archive.vector("tilde_v", Side::rows, tilde_.v.write());
  archive.vector("hat_lambda", Side::rows, lambda_.write());
}

void ThreeSequences::iterate(bool /*ends_run*/, IterationFlags& flags) {
  // z-hat = (1 - tau) z-bar + tau z-tilde
  hat_.y.assign(point_.y);
  hat_.v.assign(point_.v);
  average(tilde_.y, hat_.y);
  average(tilde_.v, hat_.v);

  update_primal();
  point_.lambda.combine(-tau(), u_, 1 - tau());

  // lambda-hat+ = lambda-hat - eta S (B y-tilde+ + v-tilde+ - c)
  form_.residual(tilde_.y, tilde_.v, u_);
  scaled_.rows.precondition(0, u_.write());
  lambda_.combine(-penalty_.eta(), u_, 1);
  penalty_.advance();
  form_.communicator().sum_each(flags.values());
}

void ThreeSequences::set_descent(const Vector& y, const Vector& v) {
  form_.residual(y, v, u_);
  set_descent_from_residual();
}

void ThreeSequences::set_descent_from_residual() {
  scaled_.rows.precondition(0, u_.write());
  u_.combine(-1, lambda_, rho());
  const Span descent = descent_.write();
  form_.b.multiply(Side::columns, u_.read(), descent);
  for (double& value : descent) value = -value;
  form_.smooth.subtract_gradient(hat_.y.read(), descent);
}

void ThreeSequences::prox_y(const Vector& from, double share, double stiffness, Vector& to) const {
  Array<double> moved(descent_.read().begin(), descent_.read().end());
  scaled_.step_y(0, from.read(), 1 / (share * stiffness), moved, share);
  std::ranges::copy(moved, to.write().begin());
}

void ThreeSequences::prox_v(const Vector& from, double gamma, Vector& to) const {
  Array<double> moved(u_.read().size());
  std::ranges::transform(u_.read(), moved.begin(), std::negate{});
  scaled_.step_v(0, from.read(), 1 / gamma, moved);
  std::ranges::copy(moved, to.write().begin());
}

void ThreeSequences::extrapolate(const Vector& bar, const Vector& hat, Vector& tilde) const {
  const Span values = tilde.write();
  for (Index i = 0; i < std::ssize(values); ++i)
    values[i] += (bar.read()[i] - hat.read()[i]) / tau();
}

void ThreeSequences::average(const Vector& tilde, Vector& bar) const {
  bar.combine(tau(), tilde, 1 - tau());
}

}  // namespace cleave
