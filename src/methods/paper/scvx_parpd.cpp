#include "methods/paper/three_sequences.hpp"
#include "methods/schemes.hpp"

namespace cleave {
namespace {

/// (4.2) to (4.4) of the paper: long steps on all of z-tilde at once, and then z-bar by averaging
/// or by a second prox.
class ScvxParPd final : public ThreeSequences {
 public:
  ScvxParPd(const ScaledProblem& scaled, const SchemeSettings& settings)
      : ThreeSequences(scaled, settings, true), final_step_(settings.final_step) {}

 private:
  void update_primal() override {
    const double gamma = 2 * rho();
    const double beta = 2 * rho() * squared_norm();
    set_descent(hat_.y, hat_.v);
    prox_v(tilde_.v, tau() * gamma, tilde_.v);
    prox_y(tilde_.y, tau(), beta, tilde_.y);
    if (final_step_ == FinalStep::averaging) {
      average(tilde_.v, point_.v);
      average(tilde_.y, point_.y);
    } else {
      // (4.3) prints half these constants, with which it diverges.
      prox_v(hat_.v, gamma, point_.v);
      prox_y(hat_.y, 1, beta, point_.y);
    }
  }

  FinalStep final_step_;
};

}  // namespace

std::unique_ptr<Scheme> make_scvx_parpd(const ScaledProblem& scaled,
                                        const SchemeSettings& settings) {
  return std::make_unique<ScvxParPd>(scaled, settings);
}

}  // namespace cleave
