#include "methods/paper/alternating.hpp"
#include "methods/schemes.hpp"

namespace cleave {
namespace {

/// Algorithm 4.1 of the paper: the x-step, a long step on y-tilde, and then y-bar by averaging or
/// by a second prox.
class ScvxPadmm final : public Alternating {
 public:
  ScvxPadmm(const ScaledProblem& scaled, const SchemeSettings& settings)
      : Alternating(scaled, settings, true), final_step_(settings.final_step) {}

 private:
  void update_primal() override {
    step_x();
    const double beta = 2 * rho() * squared_norm();
    prox_y(tilde_.y, tau(), beta, tilde_.y);
    if (final_step_ == FinalStep::averaging) {
      average(tilde_.y, point_.y);
    } else {
      prox_y(hat_.y, 1, rho() * squared_norm(), point_.y);
    }
    restore_leading_block();
  }

  FinalStep final_step_;
};

}  // namespace

std::unique_ptr<Scheme> make_scvx_padmm(const ScaledProblem& scaled,
                                        const SchemeSettings& settings) {
  return std::make_unique<ScvxPadmm>(scaled, settings);
}

}  // namespace cleave
