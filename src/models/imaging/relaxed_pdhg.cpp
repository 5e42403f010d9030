#include <utility>

#include "kernels/spans.hpp"
#include "methods/schemes.hpp"

namespace cleave {
namespace {

// w <- w + relaxation (T(w) - w), which converges for any relaxation below 2 (Condat, 2013).
//
// On a nearly linear problem the iterates can circle the solution for very long. So a long solve
// goes in epochs, each of which ends at the mean of its iterates if that is nearer to a fixed
// point.
class RelaxedPdhg final : public Scheme {
 public:
  explicit RelaxedPdhg(const ScaledProblem& scaled)
      : Scheme(scaled, Unanchored{}),
        mean_(Point::zero(form_.layout, false)),
        probe_(Point::zero(form_.layout, false)) {}

  void catch_up() override {
    if (owed_ > 0) advance(point_, std::exchange(owed_, 0));
  }

 private:
  static constexpr Index first_epoch = 256;      ///< It keeps no mean, so short solves pay nothing.
  static constexpr Index epochs_in_a_solve = 5;  ///< An epoch is a fifth of all steps so far.
  static constexpr Index sample_period = 16;

  void begin_run(bool /*follows_run*/) override {}

  void archive_run(Archive& archive) override {
    archive.scalars("epoch", steps_, samples_);
    if (samples_ > 0) archive.point("mean", mean_);
  }

  void iterate(bool /*ends_run*/, IterationFlags& flags) override {
    if (++owed_ == scaled_.structure->step.batch()) catch_up();
    ++steps_;
    if (steps_ > first_epoch && steps_ % sample_period == 0) sample();
    form_.communicator().sum_each(flags.values());
  }

  void advance(Point& point, Index count) const {
    const double eta = 0.998 / scaled_.norm;
    scaled_.structure->step.take(
        {.primal = eta / primal_weight(), .dual = eta * primal_weight(), .relaxation = 1.9}, count,
        point.y.write(), point.lambda.write());
  }

  void sample() {
    catch_up();
    const double share = 1.0 / ++samples_;
    mean_.y.combine(share, point_.y, 1 - share);
    mean_.lambda.combine(share, point_.lambda, 1 - share);
    if (epochs_in_a_solve * samples_ * sample_period < steps_) return;
    samples_ = 0;
    if (squared_step_from(mean_) < squared_step_from(point_)) point_.assign(mean_);
  }

  double squared_step_from(const Point& point) {
    probe_.assign(point);
    advance(probe_, 1);
    probe_.y.combine(-1, point.y, 1);
    probe_.lambda.combine(-1, point.lambda, 1);
    return form_.communicator().sum(primal_weight() * dot(probe_.y.read(), probe_.y.read()) +
                                    dot(probe_.lambda.read(), probe_.lambda.read()) /
                                        primal_weight());
  }

  Index steps_ = 0;
  Index owed_ = 0;  ///< Steps that have been counted but not taken.
  Index samples_ = 0;
  Point mean_;
  Point probe_;
};

}  // namespace

std::unique_ptr<Scheme> make_relaxed_pdhg(const ScaledProblem& scaled) {
  return std::make_unique<RelaxedPdhg>(scaled);
}

}  // namespace cleave
