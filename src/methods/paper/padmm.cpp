#include "methods/paper/alternating.hpp"
#include "methods/schemes.hpp"

namespace cleave {
namespace {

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
