#include "methods/paper/alternating.hpp"
#include "methods/schemes.hpp"

namespace cleave {
namespace {

/// Algorithm 3.1 of the paper: the x-step, and then one linearised step on y from y-hat.
class Padmm final : public Alternating {
 public:
  Padmm(const ScaledProblem& scaled, const SchemeSettings& settings)
      : Alternating(scaled, settings, false) {}

 private:
  void update_primal() override {
    step_x();
    const double beta = 2 * rho() * squared_norm();
    prox_y(hat_.y, 1, beta, point_.y);
    extrapolate(point_.y, hat_.y, tilde_.y);
    restore_leading_block();
  }
};

}  // namespace

std::unique_ptr<Scheme> make_padmm(const ScaledProblem& scaled, const SchemeSettings& settings) {
  return std::make_unique<Padmm>(scaled, settings);
}

}  // namespace cleave
