#include "models/imaging/relaxed_pdhg.hpp"

#include <utility>

#include "kernels/spans.hpp"

namespace cleave::imaging {
namespace {

// w <- w + relaxation (T(w) - w), which converges for any relaxation below 2 (Condat, 2013).
//
// On a nearly linear problem the iterates can circle the solution for very long. So a long solve
// goes in epochs, each of which ends at the mean of its iterates if that is nearer to a fixed
// point.
class RelaxedPdhg final : public Scheme {
 public:
  RelaxedPdhg(const ScaledProblem& scaled, FusedStep& step)
      : Scheme(scaled, Unanchored{}),
        step_(step),
        mean_(Point::zero(form_.layout, false)),
        probe_(Point::zero(form_.layout, false)) {}

  void catch_up() override {
    if (owed_ > 0) advance(point_, std::exchange(owed_, 0));
  }

 private:
  static constexpr double relaxation = 1.9;      ///< Near the limit of 2, which is fastest.
  static constexpr Index first_epoch = 256;      ///< It keeps no mean, so short solves pay nothing.
  static constexpr Index epochs_in_a_solve = 5;  ///< An epoch is a fifth of all steps so far.
  static constexpr Index sample_period = 16;     ///< A sample costs about a step, so few are taken.

  void begin_run(bool /*follows_run*/) override {}

  void archive_run(Archive& archive) override {
    archive.scalars("epoch", steps_, samples_);
    if (samples_ > 0) mean_.archive(archive, "mean");
  }

  void iterate(bool /*ends_run*/, IterationFlags& flags) override {
    if (++owed_ == step_.batch()) catch_up();
    ++steps_;
    if (steps_ > first_epoch && steps_ % sample_period == 0) sample();
    form_.communicator().sum_each(flags.values());
  }

  void advance(Point& point, Index count) const {
    const double eta = stable_step / scaled_.norm();
    step_.take(
        {.primal = eta / primal_weight(), .dual = eta * primal_weight(), .relaxation = relaxation},
        count, point.y.write(), point.lambda.write());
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

  /// Collective. |T(w) - w|^2, up to the relaxation, in the norm of the primal weight.
  double squared_step_from(const Point& point) {
    probe_.assign(point);
    advance(probe_, 1);
    probe_.y.combine(-1, point.y, 1);
    probe_.lambda.combine(-1, point.lambda, 1);
    return form_.communicator().sum(primal_weight() * dot(probe_.y.read(), probe_.y.read()) +
                                    dot(probe_.lambda.read(), probe_.lambda.read()) /
                                        primal_weight());
  }

  FusedStep& step_;
  Index steps_ = 0;
  Index owed_ = 0;  ///< Steps that have been counted but not taken.
  Index samples_ = 0;
  Point mean_;
  Point probe_;
};

}  // namespace

std::unique_ptr<Scheme> make_relaxed_pdhg(const ScaledProblem& scaled, FusedStep& step) {
  return std::make_unique<RelaxedPdhg>(scaled, step);
}

}  // namespace cleave::imaging
