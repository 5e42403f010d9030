// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/imaging/image_rows.cpp"
#include "models/imaging/image_rows.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {

// By value, since the references of std::min and std::max keep a loop from being vectorised.
HWY_INLINE double lesser(double a, double b) { return a < b ? a : b; }
HWY_INLINE double greater(double a, double b) { return a > b ? a : b; }

HWY_INLINE double length(double across, double down) {
  return std::sqrt(across * across + down * down);
}

void adjoint_row(RowShape shape, const double* across, const double* down, const double* above,
                 double factor, const double* base, double* out) {
  const Index left = shape.channels;
  const Index last = shape.width - left;
  if (last == 0) {
    for (Index j = 0; j < left; ++j) out[j] = base[j] + factor * (above[j] - down[j]);
    return;
  }
  for (Index j = 0; j < left; ++j) out[j] = base[j] + factor * (above[j] - down[j] - across[j]);
#pragma omp simd
  for (Index j = left; j < last; ++j)
    out[j] = base[j] + factor * (above[j] - down[j] + across[j - left] - across[j]);
  for (Index j = last; j < shape.width; ++j)
    out[j] = base[j] + factor * (above[j] - down[j] + across[j - left]);
}

Variation variation_row(RowShape shape, const double* y, const double* below,
                        const double* lambda) {
  const Index last = shape.width - shape.channels;
  const double* right = y + shape.channels;
  const double* lambda_down = lambda + shape.width;
  double total = 0;
  double slackness = 0;
#pragma omp simd reduction(+ : total, slackness)
  for (Index j = 0; j < last; ++j) {
    const double across = right[j] - y[j];
    const double down = below[j] - y[j];
    const double size = length(across, down);
    total += size;
    slackness += size + lambda[j] * across + lambda_down[j] * down;
  }
  for (Index j = last; j < shape.width; ++j) {
    const double down = below[j] - y[j];
    total += std::abs(down);
    slackness += std::abs(down) + lambda_down[j] * down;
  }
  return {total, slackness};
}

void clip_row(Index width, const double* pairs, double* out) {
#pragma omp simd
  for (Index j = 0; j < width; ++j) {
    const double across = pairs[j];
    const double down = pairs[width + j];
    const double factor = 1 / greater(length(across, down), 1);
    out[j] = factor * across;
    out[width + j] = factor * down;
  }
}

void shrink_row(Index width, double* pairs, double amount) {
#pragma omp simd
  for (Index j = 0; j < width; ++j) {
    const double factor = 1 - amount / greater(length(pairs[j], pairs[width + j]), amount);
    pairs[j] *= factor;
    pairs[width + j] *= factor;
  }
}

// Each gives the prox of entry j at v.
struct SquaredProx {
  PixelCost cost;
  double share;  ///< step kappa / (1 + step kappa)

  HWY_INLINE double operator()(Index j, double v) const {
    return cost.data[j] + (1 - share * cost.known[j]) * (v - cost.data[j]);
  }
};

struct AbsoluteProx {
  PixelCost cost;
  double reach;  ///< step kappa

  HWY_INLINE double operator()(Index j, double v) const {
    const double residual = v - cost.data[j];
    const double most = reach * cost.known[j];
    return cost.data[j] + (residual - lesser(greater(residual, -most), most));
  }
};

struct NoProx {
  HWY_INLINE double operator()(Index /*j*/, double v) const { return v; }
};

template <class Prox>
HWY_INLINE void apply_prox(Index width, Prox prox, double* y) {
#pragma omp simd
  for (Index j = 0; j < width; ++j) y[j] = prox(j, y[j]);
}

void prox_row(Index width, const PixelCost& cost, double step, double* y) {
  const double reach = step * cost.kappa;
  cost.is_squared ? apply_prox(width, SquaredProx{cost, reach / (1 + reach)}, y)
                  : apply_prox(width, AbsoluteProx{cost, reach}, y);
}

double cost_row(Index width, const PixelCost& cost, const double* y) {
  const double* data = cost.data;
  const double* known = cost.known;
  double squares = 0;
  double sizes = 0;
#pragma omp simd reduction(+ : squares, sizes)
  for (Index j = 0; j < width; ++j) {
    const double residual = known[j] * (y[j] - data[j]);
    squares += residual * residual;
    sizes += std::abs(residual);
  }
  return cost.kappa * (cost.is_squared ? squares / 2 : sizes);
}

double bound_row(Index width, const PixelCost& cost, double lowest, double highest,
                 const double* s) {
  const double* data = cost.data;
  const double* known = cost.known;
  const double kappa = cost.kappa;
  double total = 0;
  if (cost.is_squared) {
    const double softness = 1 / kappa;
#pragma omp simd reduction(+ : total)
    for (Index j = 0; j < width; ++j) {
      const double far = s[j] > 0 ? highest - lowest : lowest - highest;
      const double near = softness * s[j];
      const double move =
          lesser(greater(known[j] > 0 ? near : far, lowest - data[j]), highest - data[j]);
      total += kappa / 2 * known[j] * move * move - s[j] * (data[j] - lowest + move);
    }
  } else {
#pragma omp simd reduction(+ : total)
    for (Index j = 0; j < width; ++j) {
      const double slope = kappa * known[j];
      total -= s[j] * (data[j] - lowest) + greater(s[j] - slope, 0) * (highest - data[j]) +
               greater(-s[j] - slope, 0) * (data[j] - lowest);
    }
  }
  return total;
}

template <class Prox>
HWY_INLINE void move_pixels(Index width, Prox prox, double relaxation, const double* argument,
                            double* y, double* reflected) {
#pragma omp simd
  for (Index j = 0; j < width; ++j) {
    const double move = prox(j, argument[j]) - y[j];
    reflected[j] = y[j] + 2 * move;
    y[j] += relaxation * move;
  }
}

void step_pixels(Index width, const PixelCost* cost, Move move, const double* argument, double* y,
                 double* reflected) {
  if (cost == nullptr) {
    move_pixels(width, NoProx{}, move.relaxation, argument, y, reflected);
  } else if (const double reach = move.step * cost->kappa; cost->is_squared) {
    move_pixels(width, SquaredProx{*cost, reach / (1 + reach)}, move.relaxation, argument, y,
                reflected);
  } else {
    move_pixels(width, AbsoluteProx{*cost, reach}, move.relaxation, argument, y, reflected);
  }
}

/// Enough to hide the latencies below, and few enough that the buffers stay in the first cache.
constexpr Index pairs_at_once = 256;

/// The clipping factor 1 / max(1, length) comes from a root and a division in single precision, and
/// a step of Newton's method. It is up to 1e-13 too small, and 0 beyond a length of 1e19. As one
/// loop, this would wait on its own chain of latencies.
HWY_INLINE void step_pairs(Index count, Move move, const double* here, const double* right,
                           const double* below, double* lambda_across, double* lambda_down) {
  HWY_ALIGN std::array<double, pairs_at_once> across;
  HWY_ALIGN std::array<double, pairs_at_once> down;
  HWY_ALIGN std::array<double, pairs_at_once> squared;
  HWY_ALIGN std::array<float, pairs_at_once> rough;
#pragma omp simd
  for (Index j = 0; j < count; ++j) {
    across[j] = lambda_across[j] - move.step * (right[j] - here[j]);
    down[j] = lambda_down[j] - move.step * (below[j] - here[j]);
    squared[j] = greater(across[j] * across[j] + down[j] * down[j], 1);
  }
#pragma omp simd
  for (Index j = 0; j < count; ++j) rough[j] = 1 / std::sqrt(static_cast<float>(squared[j]));
#pragma omp simd
  for (Index j = 0; j < count; ++j) {
    const double estimate = rough[j];
    const double factor = estimate * (1.5 - 0.5 * squared[j] * estimate * estimate);
    lambda_across[j] += move.relaxation * (factor * across[j] - lambda_across[j]);
    lambda_down[j] += move.relaxation * (factor * down[j] - lambda_down[j]);
  }
}

void step_differences(RowShape shape, Move move, double* reflected, const double* below,
                      double* lambda) {
  // With the last pixel repeated, its difference across is 0.
  double* right = reflected + shape.channels;
  for (Index j = shape.width - shape.channels; j < shape.width; ++j) right[j] = reflected[j];
  for (Index first = 0; first < shape.width; first += pairs_at_once) {
    step_pairs(std::min(pairs_at_once, shape.width - first), move, reflected + first, right + first,
               below + first, lambda + first, lambda + shape.width + first);
  }
}

}  // namespace cleave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cleave::kernels {

HWY_EXPORT(adjoint_row);
HWY_EXPORT(variation_row);
HWY_EXPORT(clip_row);
HWY_EXPORT(shrink_row);
HWY_EXPORT(prox_row);
HWY_EXPORT(cost_row);
HWY_EXPORT(bound_row);
HWY_EXPORT(step_pixels);
HWY_EXPORT(step_differences);

void adjoint_row(RowShape shape, const double* across, const double* down, const double* above,
                 double factor, const double* base, double* out) {
  HWY_DYNAMIC_DISPATCH(adjoint_row)(shape, across, down, above, factor, base, out);
}

Variation variation_row(RowShape shape, const double* y, const double* below,
                        const double* lambda) {
  return HWY_DYNAMIC_DISPATCH(variation_row)(shape, y, below, lambda);
}

void clip_row(Index width, const double* pairs, double* out) {
  HWY_DYNAMIC_DISPATCH(clip_row)(width, pairs, out);
}

void shrink_row(Index width, double* pairs, double amount) {
  HWY_DYNAMIC_DISPATCH(shrink_row)(width, pairs, amount);
}

void prox_row(Index width, const PixelCost& cost, double step, double* y) {
  HWY_DYNAMIC_DISPATCH(prox_row)(width, cost, step, y);
}

double cost_row(Index width, const PixelCost& cost, const double* y) {
  return HWY_DYNAMIC_DISPATCH(cost_row)(width, cost, y);
}

double bound_row(Index width, const PixelCost& cost, double lowest, double highest,
                 const double* s) {
  return HWY_DYNAMIC_DISPATCH(bound_row)(width, cost, lowest, highest, s);
}

void step_pixels(Index width, const PixelCost* cost, Move move, const double* argument, double* y,
                 double* reflected) {
  HWY_DYNAMIC_DISPATCH(step_pixels)(width, cost, move, argument, y, reflected);
}

void step_differences(RowShape shape, Move move, double* reflected, const double* below,
                      double* lambda) {
  HWY_DYNAMIC_DISPATCH(step_differences)(shape, move, reflected, below, lambda);
}

}  // namespace cleave::kernels
#endif
