#include <algorithm>
#include <utility>

#include "cleave/functions.hpp"
#include "functions/elementary.hpp"
#include "functions/matrices.hpp"
#include "functions/refused.hpp"
#include "functions/separable/coordinatewise.hpp"
#include "functions/smooth/curvature.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/products.hpp"

namespace cleave::smooth {
namespace {

using namespace functions;

class LogisticLoss final : public SmoothFunction {
 public:
  LogisticLoss(Matrix m, Parameter label, Parameter weight)
      : m_(std::move(m)),
        label_(std::move(label)),
        weight_(std::move(weight)),
        // The second derivative of softplus is at most 1/4.
        lipschitz_(greatest(weight_) * gram_curvature(m_).greatest / 4) {}

  void check(Index size) const override { check_columns("M", column_count(m_), size); }
  [[nodiscard]] double lipschitz() const override { return lipschitz_; }

  [[nodiscard]] double value(ConstSpan z) const override {
    const Numbers scores = times(m_, z);
    double sum = 0;
    for (Index i = 0; i < std::ssize(scores); ++i)
      sum += weight_[i] * softplus(-label_[i] * scores[i]);
    return sum;
  }
  void gradient(ConstSpan z, Span result) const override {
    Numbers slopes = times(m_, z);
    for (Index i = 0; i < std::ssize(slopes); ++i)
      slopes[i] = -weight_[i] * label_[i] * sigmoid(-label_[i] * slopes[i]);
    std::ranges::fill(result, 0);
    kernels::multiply_transposed(m_, slopes, result);
  }

 private:
  Matrix m_;
  Parameter label_;
  Parameter weight_;
  double lipschitz_;
};

}  // namespace

SmoothPtr logistic(Matrix m, Parameter label, Parameter weight) {
  return deferring_errors([&]() -> SmoothPtr {
    check_matrix("M", m);
    check_per_row("label", label, row_count(m), Rule::sign);
    check_per_row("weight", weight, row_count(m), Rule::nonnegative);
    return std::make_shared<LogisticLoss>(std::move(m), std::move(label), std::move(weight));
  });
}

}  // namespace cleave::smooth
