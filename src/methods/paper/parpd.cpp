#include "methods/schemes.hpp"

namespace cleave {
namespace {

// (3.4) of the paper, with the steps (3.5).
//
// z-tilde is eliminated: z-hat+ = z-bar+ + momentum (z-bar+ - z-bar). The same holds for the
// residual, so an iteration needs one product with B and one with B'.
class ParPd final : public Scheme {
 public:
  ParPd(const ScaledProblem& scaled, const SchemeSettings& settings)
      : Scheme(scaled, true),
        penalty_(settings, false),
        hat_(Point::zero(form_.layout, true)),
        residual_(form_.layout.rows),
        u_(form_.layout.rows),
        steps_{{[this](Index first, Span product) { step_rows(first, product); },
                [this](Index first, Span gradient) { step_columns(first, gradient); }},
               scaled.whole_steps()} {}

 private:
  void begin_run(bool /*follows_run*/) override {
    hat_.assign(anchor());
    penalty_.begin_run(primal_weight());
    // u-hat = rho0 S (B y + v - c) - lambda-hat
    form_.residual(hat_.y, hat_.v, residual_);
    scaled_.rows.precondition(0, residual_.write());
    u_.assign(hat_.lambda);
    u_.combine(penalty_.rho(), residual_, -1);
    form_.b.load(u_.read(), steps_);
  }

  void archive_run(Archive& archive) override {
    penalty_.archive(archive);
    hat_.archive(archive, "hat");
    archive.vector("residual", Side::rows, residual_.write());
    archive.vector("u", Side::rows, u_.write());
    archive_cycle(archive, u_, steps_);
  }

  void iterate(bool /*ends_run*/, IterationFlags& flags) override {
    tau_ = penalty_.tau();
    rho_ = penalty_.rho();
    penalty_.advance();
    momentum_ = penalty_.tau() * (1 - tau_) / tau_;
    views_ = {hat_.y.write(),   point_.y.write(), u_.write(),          point_.lambda.write(),
              point_.v.write(), hat_.v.write(),   hat_.lambda.write(), residual_.write()};
    form_.b.cycle(steps_, flags.values());
  }

  /// B' u-hat -> y-bar+
  void step_columns(Index first, Span values) {
    // y-bar+ = prox_{P g / beta}(y-hat - P B' u-hat / beta), beta = 2 rho |B|^2
    const Span hat = views_.y_hat.subspan(first, values.size());
    for (double& value : values) value = -value;
    form_.smooth.subtract_gradient(hat, values);
    scaled_.step_y(first, hat, 1 / (2 * rho_ * square(scaled_.norm())), values);
    extrapolate(values, views_.y_bar.subspan(first, values.size()), hat);
  }

  /// B y-bar+ -> the next u-hat
  void step_rows(Index first, Span values) {
    const auto here = [&](auto whole) {
      const auto part = whole.subspan(first, values.size());
      prefetch_following(part);
      return part;
    };
    const Span u = here(views_.u);
    const Span average = here(views_.average);
    const Span v_bar = here(views_.v_bar);
    const Span v_hat = here(views_.v_hat);
    const Span lambda = here(views_.lambda);
    const Span residual = here(views_.residual);
    const ConstSpan c = here(form_.c.read());
    here(scaled_.rows.steps());
    const double tau = tau_;

    // v-bar+ = prox_{T h / gamma}(v-hat - T u-hat / gamma), gamma = 2 rho
    for (Index i = 0; i < std::ssize(u); ++i) {
      u[i] = -u[i];
      average[i] += tau * (u[i] - average[i]);
    }
    scaled_.step_v(first, v_hat, 1 / (2 * rho_), u);
    extrapolate(u, v_bar, v_hat);

    // r-bar+ = S (B y-bar+ + v-bar+ - c)
    for (Index i = 0; i < std::ssize(u); ++i) values[i] += v_bar[i] - c[i];
    scaled_.rows.precondition(first, values);

    // lambda-hat+ = lambda-hat - eta r-tilde+, where eta = rho tau / 2
    // u-hat+ = rho+ r-hat+ - lambda-hat+
    const double half_rho = rho_ / 2;
    const double next_rho = penalty_.rho();
    const double momentum = momentum_;
#pragma omp simd
    for (Index i = 0; i < std::ssize(u); ++i) {
      const double bar = values[i];
      lambda[i] -= half_rho * (bar - (1 - tau) * residual[i]);
      values[i] = u[i] = next_rho * (bar + momentum * (bar - residual[i])) - lambda[i];
      residual[i] = bar;
    }
  }

  void extrapolate(ConstSpan next, Span bar, Span hat) const {
    const double momentum = momentum_;
    for (Index i = 0; i < std::ssize(next); ++i) {
      hat[i] = next[i] + momentum * (next[i] - bar[i]);
      bar[i] = next[i];
    }
  }

  /// The vectors, for the panels of one cycle.
  struct Views {
    Span y_hat, y_bar, u, average, v_bar, v_hat, lambda, residual;
  };

  Views views_;
  Penalty penalty_;  ///< During a cycle, it is that of the next iteration.
  Point hat_;
  Vector residual_;  ///< r-bar
  Vector u_;         ///< u-hat
  Coupling::Steps steps_;
  double tau_ = 1;
  double rho_ = 1;
  double momentum_ = 0;  ///< tau+ (1 - tau) / tau
};

}  // namespace

std::unique_ptr<Scheme> make_parpd(const ScaledProblem& scaled, const SchemeSettings& settings) {
  return std::make_unique<ParPd>(scaled, settings);
}

}  // namespace cleave
