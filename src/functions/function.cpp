#include "cleave/function.hpp"

#include <algorithm>
#include <array>

#include "kernels/spans.hpp"

namespace cleave {
namespace {

using Chunk = std::array<double, chunk_size>;

/// Calls `prox(first, piece, steps)` on consecutive pieces of v, with every step the same.
template <class Prox>
void in_chunks(Span v, double step, Prox prox) {
  Chunk steps;
  std::fill_n(steps.begin(), std::min(chunk_size, std::ssize(v)), step);
  for_each_chunk({0, std::ssize(v)}, [&](Range chunk) {
    prox(chunk.begin, slice(v, chunk), ConstSpan(steps).first(chunk.size()));
  });
}

}  // namespace

void Function::conjugate_prox(Span v, double step) const {
  // prox_{t f*}(v) = v - t prox_{f / t}(v / t)
  std::vector<double> primal(v.begin(), v.end());
  for (double& x : primal) x /= step;
  prox(primal, 1 / step);
  for (Index j = 0; j < std::ssize(v); ++j) v[j] -= step * primal[j];
}

void Function::gradient(ConstSpan /*z*/, Span /*result*/) const {
  throw Error("a function that says it is quadratic must provide its gradient");
}

std::optional<double> SeparableFunction::conjugate_at(Index /*first*/, ConstSpan /*s*/) const {
  return {};
}

void SeparableFunction::conjugate_prox_at(Index first, Span v, ConstSpan steps) const {
  // prox_{t f*}(v) = v - t prox_{f / t}(v / t)
  Chunk primal;
  Chunk inverse_steps;
  for (Index start = 0; start < std::ssize(v); start += chunk_size) {
    const Index count = std::min(chunk_size, std::ssize(v) - start);
    for (Index j = 0; j < count; ++j) {
      inverse_steps[j] = 1 / steps[start + j];
      primal[j] = v[start + j] * inverse_steps[j];
    }
    prox_at(first + start, Span(primal).first(count), Span(inverse_steps).first(count));
    for (Index j = 0; j < count; ++j) v[start + j] -= steps[start + j] * primal[j];
  }
}

void SeparableFunction::slopes_at(Index /*first*/, Span lowest, Span highest) const {
  std::ranges::fill(lowest, -infinity);
  std::ranges::fill(highest, infinity);
}

void SeparableFunction::domain_at(Index /*first*/, Span lower, Span upper) const {
  std::ranges::fill(lower, -infinity);
  std::ranges::fill(upper, infinity);
}

void SeparableFunction::prox(Span v, double step) const {
  in_chunks(v, step, [this](auto... arguments) { prox_at(arguments...); });
}

void SeparableFunction::conjugate_prox(Span v, double step) const {
  in_chunks(v, step, [this](auto... arguments) { conjugate_prox_at(arguments...); });
}

}  // namespace cleave
