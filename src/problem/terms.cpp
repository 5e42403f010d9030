#include "problem/terms.hpp"

#include <utility>

namespace cleave {

void Terms::append(FunctionPtr function, Index size) {
  if (size == 0) return;
  const auto* separable = dynamic_cast<const SeparableFunction*>(function.get());
  is_separable_ = is_separable_ && separable != nullptr;
  terms_.push_back({{this->size(), this->size() + size}, std::move(function), separable});
}

double Terms::value(ConstSpan z, Range range) const {
  double total = 0;
  for_each_in(range, [&](const Term& term, Range part) {
    if (term.separable == nullptr) {
      total += term.function->value(slice(z, part));
      return;
    }
    // Adding by chunks keeps the rounding error of a long sum small.
    for_each_chunk(part, [&](Range chunk) {
      total += term.separable->value_at(chunk.begin - term.range.begin, slice(z, chunk));
    });
  });
  return total;
}

double Terms::conjugate(ConstSpan s, Range range) const {
  double total = 0;
  for_each_in(range, [&](const Term& term, Range part) {
    total += term.function->conjugate(slice(s, part)).value_or(infinity);
  });
  return total;
}

void Terms::slopes(Index first, Span lowest, Span highest) const {
  for_each_in({first, first + std::ssize(lowest)}, [&](const Term& term, Range part) {
    const Range here = {part.begin - first, part.end - first};
    if (term.separable == nullptr) {
      std::ranges::fill(slice(lowest, here), -infinity);
      std::ranges::fill(slice(highest, here), infinity);
    } else {
      term.separable->slopes_at(part.begin - term.range.begin, slice(lowest, here),
                                slice(highest, here));
    }
  });
}

}  // namespace cleave
