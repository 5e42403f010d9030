#include "models/regression/finish/newton/iterative_step.hpp"

#include <cmath>
#include <utility>

#include "linalg/conjugate_gradients.hpp"

namespace cleave::regression {
namespace {

/// d' H d / 2 - descent.d + l1 |y + d|_1, over the vectors of a ColumnPart.
class QuadraticModel {
 public:
  QuadraticModel(const RegressionView& view, const ColumnPart& part, const Expansion& here,
                 Array<double> curvatures)
      : view_(view), part_(part), curvatures_(std::move(curvatures)) {
    const RegressionForm& model = view.model;
    const double mean = view.communicator().sum(sum(curvatures_)) / view.total_weight + 1e-30;
    for (const Index j : part.own) {
      y_.push_back(here.y()[j]);
      descent_.push_back(here.negative_gradient()[j] - model.l2_of(j) * here.y()[j]);
      l1_.push_back(model.l1_of(j));
      l2_.push_back(model.l2_of(j) + 1e-15 * mean * model.squares[j]);
      // The true diagonal would scatter the many eigenvalues that are near l2.
      const double diagonal = 0.03 * mean * model.squares[j] + l2_.back();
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
    for (int round = 0; round < (has_kinks ? 20 : 1); ++round) {
      Array<double> slope = choose_signs();
      const double size = part_.space.dot(slope, preconditioned(slope));
      if (round == 0) enough = square(forcing) * size;
      if (!(size > enough)) return;
      // Signs that are still changing do not deserve an accurate solve.
      const Array<double> step =
          solve(std::move(slope), has_kinks ? std::max(enough / 2, 0.03 * size) : enough);
      if (!has_kinks) add_scaled(1, step, y_);
      if (!has_kinks || !move_within_signs(step)) return;
    }
  }

 private:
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

  /// H d
  Array<double> times(ConstSpan d) {
    ++products_;
    const auto weigh = [&](Index first, Span fits) {
      for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= curvatures_[first + i];
    };
    Array<double> image(d.size(), 0.0);
    if (view_.is_split_by_rows()) {
      part_.design.sweep(d, weigh, image);
      view_.communicator().sum_each(image);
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
    constexpr int step_limit = 300;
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
    method.run(residual, {.size = goal, .step_limit = step_limit});
    return x;
  }

  /// Takes as much of the step as lowers the model, and stops each entry at 0. Returns whether any
  /// did.
  bool move_within_signs(ConstSpan step) {
    Array<double> move(y_.size());
    double length = 1;
    for (int tries = 0; tries < 12; ++tries, length /= 3) {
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
      return true;
    }
    return false;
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
