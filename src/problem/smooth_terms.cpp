#include "problem/smooth_terms.hpp"

#include <utility>

#include "kernels/spans.hpp"

namespace cleave {

void SmoothTerms::add(Range range, SmoothPtr function) {
  lipschitz_.resize(size_, 0.0);
  std::ranges::fill(slice(Span(lipschitz_), range), function->lipschitz());
  terms_.push_back({range, std::move(function)});
}

double SmoothTerms::value(ConstSpan y, Range range) const {
  double total = 0;
  error_->attempt([&] {
    for (const Term& term : terms_) {
      if (range.contains(term.range.begin)) total += term.function->value(slice(y, term.range));
    }
  });
  return total;
}

void SmoothTerms::subtract_gradient(ConstSpan y, Span direction) const {
  error_->attempt([&] {
    Array<double> gradient;
    for (const Term& term : terms_) {
      gradient.assign(term.range.size(), 0.0);
      term.function->gradient(slice(y, term.range), gradient);
      add_scaled(-1, gradient, slice(direction, term.range));
    }
  });
}

}  // namespace cleave
