#include <utility>

#include "methods/schemes.hpp"

namespace cleave {
namespace {

// w <- w + relaxation (T(w) - w), which converges for any relaxation below 2 (Condat, 2013).
class RelaxedPdhg final : public Scheme {
 public:
  explicit RelaxedPdhg(const ScaledProblem& scaled) : Scheme(scaled, Unanchored{}) {}

  void catch_up() override {
    if (owed_ == 0) return;
    const double eta = 0.998 / scaled_.norm;
    scaled_.structure->step.take(
        {.primal = eta / weight(), .dual = eta * weight(), .relaxation = 1.9},
        std::exchange(owed_, 0), point_.y.write(), point_.lambda.write());
  }

 private:
  void begin_run(bool /*follows_run*/) override {}
  void archive_run(Archive& /*archive*/) override {}

  void iterate(bool /*ends_run*/, Tally& tally) override {
    if (++owed_ == scaled_.structure->step.batch()) catch_up();
    form_.communicator().sum_each(tally.values());
  }

  Index owed_ = 0;  ///< Steps that have been counted but not taken.
};

}  // namespace

std::unique_ptr<Scheme> make_relaxed_pdhg(const ScaledProblem& scaled) {
  return std::make_unique<RelaxedPdhg>(scaled);
}

}  // namespace cleave
