#include "functions/block/water_level.hpp"

#include <algorithm>
#include <utility>

#include "functions/vectors.hpp"

namespace cleave::functions {
namespace {

/// Michelot's method: guess the level from the mean, drop what lies below it, and repeat.
/// The greatest number is 0, so the level is at least -total.
double level_below_zero(Numbers candidates, double total) {
  double level = -total;
  std::erase_if(candidates, [&](double x) { return x < level; });
  do {
    level = (sum(candidates) - total) / std::ssize(candidates);
  } while (std::erase_if(candidates, [&](double x) { return x < level; }) > 0);
  return level;
}

/// Subtracts the greatest number and returns it. A small total is then not lost beside a large v.
double lower_to_zero(Span v) {
  const double top = std::ranges::max(v);
  for (double& x : v) x -= top;
  return top;
}

}  // namespace

double water_level(ConstSpan v, double total) {
  Numbers lowered = copy_of(v);
  const double top = lower_to_zero(lowered);
  return top + level_below_zero(std::move(lowered), total);
}

void project_on_simplex(Span v, double total) {
  lower_to_zero(v);
  const double level = level_below_zero(copy_of(v), total);
  for (double& x : v) x = std::max(x - level, 0.0);
  // The level's rounding error is in every term, and would add up in a long block.
  const double reached = sum(v);
  if (reached > 0) rescale(v, total / reached);
}

}  // namespace cleave::functions
