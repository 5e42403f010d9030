#include "problem/metric.hpp"

#include "kernels/spans.hpp"

namespace cleave {

Range Metric::counted(Index first, ConstSpan x) const {
  return {std::max<Index>(space_->counted().begin - first, 0), std::ssize(x)};
}

double Metric::precondition(Index first, Span x) const {
  if (implicit_) {
    const Array<double> before(x.begin(), x.end());
    implicit_->solve(x);
    return sum_over(space_->counted(), [&](Index i) { return before[i] * x[i]; });
  }
  if (factor_) {
    std::vector<double> whole = space_->gather(x);
    std::vector<double> whitened = factor_->forward(whole);
    const double product = dot(whitened, whitened);
    factor_->backward(std::move(whitened), whole);
    space_->select(whole, x);
    return space_->communicator().is_root() ? product : 0;
  }
  const double* steps = steps_.data() + first;
  const double product =
      sum_over(counted(first, x), [=](Index i) { return steps[i] * x[i] * x[i]; });
  for (Index i = 0; i < std::ssize(x); ++i) x[i] *= steps[i];
  return product;
}

double Metric::squared_distance(Index first, ConstSpan x, ConstSpan from) const {
  if (implicit_) return implicit_->squared_norm(combination(x, -1, from));
  if (factor_) {
    std::vector<double> difference(x.begin(), x.end());
    add_scaled(-1, from, difference);
    const std::vector<double> whitened = factor_->coordinates(space_->gather(difference));
    return space_->communicator().is_root() ? dot(whitened, whitened) : 0;
  }
  const double* steps = steps_.data() + first;
  return sum_over(counted(first, x), [=](Index i) { return square(x[i] - from[i]) / steps[i]; });
}

double Metric::squared_norm(ConstSpan x) const {
  return space_->communicator().sum(squared_distance(0, x, Array<double>(x.size(), 0.0)));
}

}  // namespace cleave
