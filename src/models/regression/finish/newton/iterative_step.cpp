#include "models/regression/finish/newton/iterative_step.hpp"

#include <cmath>
#include <utility>

#include "linalg/conjugate_gradients.hpp"

namespace cleave::regression {
namespace {

/// A ridge of this share of a column's mean curvature is the rounding of centring. It holds a
/// column on which the loss is flat.
constexpr double flat_ridge = 1e-15;
/// The preconditioner takes only this share of the diagonal, which would scatter the many
/// eigenvalues near l2.
constexpr double diagonal_share = 0.03;
/// Under l1: how often the signs are chosen, and the share of the residual's size that a round
/// solves to. Signs that are still changing do not deserve more.
constexpr int sign_rounds = 20;
constexpr double round_reduction = 0.03;
/// A move is cut by this factor, up to so many times, until it lowers the model.
constexpr double move_cut = 3;
constexpr int move_cuts = 12;
/// Nested factors make H singular, and an exact step along such a direction has no end under l1. So
/// the solver adds this share of the diagonal, which changes by the factor as moves are cut or
/// taken whole (Levenberg, 1944).
constexpr double first_l1_damping = 1e-4;
constexpr double least_l1_damping = 1e-12;
constexpr double damping_change = 10;
/// A move across signs is found by bisection on a log scale, to 8 digits. Past the last length, it
/// has done well.
constexpr double shortest_crossing = 1e-9;
constexpr double longest_crossing = 1e6;
constexpr int crossing_halvings = 32;
constexpr double fair_crossing = 0.3;
/// Newton's next step then does more good.
constexpr int newton_cg_limit = 300;

/// d' H d / 2 - descent.d + l1 |y + d|_1, over the vectors of a ColumnPart.
class QuadraticModel {
 public:
  QuadraticModel(const RegressionView& view, const ColumnPart& part, const Expansion& here,
                 Array<double> curvatures)
      : view_(view), part_(part), curvatures_(std::move(curvatures)) {
    const RegressionForm& model = view.model;
    const double mean = view.communicator().sum(sum(curvatures_)) / view.total_weight + 1e-30;
    mean_curvature_ = mean;
    for (const Index j : part.own) {
      y_.push_back(here.y()[j]);
      descent_.push_back(here.negative_gradient()[j] - model.l2_of(j) * here.y()[j]);
      l1_.push_back(model.l1_of(j));
      l2_.push_back(model.l2_of(j) + flat_ridge * mean * model.squares[j]);
      const double diagonal = diagonal_share * mean * model.squares[j] + l2_.back();
      steps_.push_back(diagonal > 0 ? 1 / diagonal : 0);
    }
    if (!view.is_split_by_rows()) {
      const std::vector<double> all = view.communicator().concatenate<double>(curvatures_);
      curvatures_.assign(all.begin(), all.end());
    }
  }

  [[nodiscard]] ConstSpan y() const { return y_; }
  [[nodiscard]] Index products() const { return products_; }

  void minimise(double forcing) {
    const bool has_kinks = view_.model.l1 > 0;
    double enough = 0;
    for (int round = 0; round < (has_kinks ? sign_rounds : 1); ++round) {
      Array<double> slope = choose_signs();
      // The solver's step needs no conjugate gradients around it.
      Array<double> step = view_.whole ? solved_whole(slope, forcing) : preconditioned(slope);
      const double size = part_.space.dot(slope, step);
      if (round == 0) enough = square(forcing) * size;
      if (!(size > enough)) return;
      if (!view_.whole)
        step = solve(std::move(slope),
                     has_kinks ? std::max(enough / 2, round_reduction * size) : enough);
      if (!has_kinks) add_scaled(1, step, y_);
      if (!has_kinks || !move_past_kinks(step)) return;
    }
  }

 private:
  /// Returns whether another round may gain more.
  bool move_past_kinks(const Array<double>& step) {
    double length = move_within_signs(step, view_.whole ? 1 : move_cuts);
    if (length == 0 && view_.whole) length = move_across_signs(step);
    if (length == 0 && view_.whole) length = move_within_signs(step, move_cuts);
    if (length == 0 && !(view_.whole && damping_ < 1)) return false;
    damping_ = length == 1 ? std::max(damping_ / damping_change, least_l1_damping)
                           : std::min(damping_ * damping_change, 1.0);
    return true;
  }

  /// Fixes each entry's sign, or holds it at 0. Returns minus the shortest subgradient.
  Array<double> choose_signs() {
    Array<double> slope(y_.size());
    signs_.resize(y_.size());
    for (std::size_t j = 0; j < y_.size(); ++j) {
      slope[j] = y_[j] == 0 ? soft_threshold(descent_[j], l1_[j])
                            : descent_[j] - std::copysign(l1_[j], y_[j]);
      const double lead = y_[j] == 0 ? slope[j] : y_[j];
      signs_[j] = lead == 0 && l1_[j] > 0 ? 0 : std::copysign(1.0, lead);
    }
    return slope;
  }

  [[nodiscard]] Array<double> preconditioned(Array<double> x) const {
    // A factor comes with no penalty, and so with all the columns.
    if (!view_.scaled.columns.is_diagonal()) {
      view_.scaled.columns.precondition(0, x);
      return x;
    }
    for (std::size_t j = 0; j < x.size(); ++j) x[j] *= steps_[j] * std::abs(signs_[j]);
    return x;
  }

  [[nodiscard]] Array<double> solved_whole(Array<double> x, double forcing) const {
    Array<double> d = l2_;
    for (std::size_t j = 0; j < d.size(); ++j) {
      if (l1_[j] > 0) d[j] += damping_ * mean_curvature_ * view_.model.squares[j];
      if (signs_[j] == 0) d[j] = infinity;
    }
    linalg::NormalSolver& solver = view_.whole->shared();
    solver.factor(curvatures_, d, 0);
    // A few more digits cost little beside the factorisation.
    solver.solve(x, std::max(square(forcing), 1e-8));
    return x;
  }

  /// H d
  Array<double> times(ConstSpan d) {
    ++products_;
    const auto weigh = [&](Index first, Span fits) {
      for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= curvatures_[first + i];
    };
    Array<double> image(d.size(), 0.0);
    if (view_.is_split_by_rows()) {
      part_.design.sweep(d, weigh, image);
      part_.space.sum_shared(image);
    } else {
      fits_.assign(curvatures_.size(), 0.0);
      part_.design.apply(d, fits_);
      view_.communicator().sum_each(fits_);
      weigh(0, fits_);
      part_.design.adjoint(fits_, image);
    }
    for (std::size_t j = 0; j < d.size(); ++j) image[j] += l2_[j] * d[j];
    return image;
  }

  /// Conjugate gradients on the entries that are not held, until the residual's squared length is
  /// `goal`.
  Array<double> solve(Array<double> residual, double goal) {
    Array<double> x(y_.size(), 0.0);
    const linalg::ConjugateGradients method{
        .multiply =
            [this](ConstSpan direction, Span image) {
              std::ranges::copy(times(direction), image.begin());
              return part_.space.dot(direction, image);
            },
        .precondition =
            [this](ConstSpan e, Span z) {
              std::ranges::copy(preconditioned({e.begin(), e.end()}), z.begin());
              return part_.space.dot(e, z);
            },
        .advance = [&](double length, ConstSpan direction) { add_scaled(length, direction, x); }};
    method.run(residual, {.size = goal, .step_limit = newton_cg_limit});
    return x;
  }

  /// Takes as much of the step as lowers the model, and stops each entry at 0. Returns the share
  /// that it took.
  double move_within_signs(ConstSpan step, int most_tries) {
    Array<double> move(y_.size());
    double length = 1;
    for (int tries = 0; tries < most_tries; ++tries, length /= move_cut) {
      for (std::size_t j = 0; j < y_.size(); ++j) {
        const bool crosses = l1_[j] > 0 && (y_[j] + length * step[j]) * signs_[j] < 0;
        move[j] = crosses ? -y_[j] : length * step[j];
      }
      const Array<double> image = times(move);
      const double change = sum_over(part_.space.counted(), [&](Index j) {
        return move[j] * (image[j] / 2 - descent_[j] + l1_[j] * signs_[j]);
      });
      if (view_.communicator().sum(change) >= 0) continue;
      add_scaled(1, move, y_);
      add_scaled(-1, image, descent_);
      return length;
    }
    return 0;
  }

  /// Minimises the model along the step, through any number of kinks. Along a direction that
  /// changes no row, as between nested factors, stopping single entries at 0 would spoil it.
  /// Returns 1 if that has done well.
  double move_across_signs(Array<double> step) {
    for (std::size_t j = 0; j < y_.size(); ++j) {
      if (y_[j] == 0 && l1_[j] > 0 && step[j] * signs_[j] < 0) step[j] = 0;
    }
    const double curvature = part_.space.dot(step, times(step));
    const auto slope_at = [&](double length) {
      return length * curvature +
             view_.communicator().sum(sum_over(part_.space.counted(), [&](Index j) {
               return step[j] * (std::copysign(l1_[j], y_[j] + length * step[j]) - descent_[j]);
             }));
    };
    double low = shortest_crossing;
    double high = longest_crossing;
    if (!(slope_at(low) < 0)) return 0;
    for (int halving = 0; halving < crossing_halvings; ++halving) {
      const double middle = std::sqrt(low * high);
      (slope_at(middle) < 0 ? low : high) = middle;
    }
    // The minimum may lie on a kink, and that entry becomes 0.
    for (std::size_t j = 0; j < y_.size(); ++j) {
      const bool is_on_kink = l1_[j] > 0 && (y_[j] + low * step[j]) * (y_[j] + high * step[j]) <= 0;
      step[j] = is_on_kink ? -y_[j] : low * step[j];
    }
    add_scaled(1, step, y_);
    add_scaled(-1, times(step), descent_);
    return low > fair_crossing ? 1 : low;
  }

  const RegressionView& view_;
  const ColumnPart& part_;
  Array<double> curvatures_;  ///< Of the rows that the part's design has.
  Array<double> y_;
  Array<double> descent_;
  Array<double> l1_;
  Array<double> l2_;
  Array<double> steps_;  ///< Roughly the reciprocals of the Hessian's diagonal.
  Array<double> signs_;
  Array<double> fits_;
  Index products_ = 0;
  double mean_curvature_ = 0;
  double damping_ = first_l1_damping;
};

}  // namespace

IterativeStep iterative_step(const RegressionView& view, const ColumnPart& part,
                             const Expansion& here, Array<double> curvatures, double forcing) {
  QuadraticModel model(view, part, here, std::move(curvatures));
  model.minimise(forcing);
  Array<double> target(here.y().begin(), here.y().end());
  for (std::size_t k = 0; k < part.own.size(); ++k) target[part.own[k]] = model.y()[k];
  return {std::move(target), model.products()};
}

}  // namespace cleave::regression
