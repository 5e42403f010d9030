#pragma once

#include "cleave/types.hpp"

// Loops over one row of an image. D takes forward differences. A row of D y, or of its multiplier,
// holds `width` differences across and then `width` differences down.
namespace cleave::kernels {

struct RowShape {
  Index width;
  Index channels;  ///< The distance to the neighbour across.
};

struct Move {
  double step;
  double relaxation;
};

/// The total variation of y, and by how much it exceeds -lambda.(D y).
struct Variation {
  double total = 0;
  double slackness = 0;
};

/// kappa known_j (y_j - data_j)^2 / 2, or kappa known_j |y_j - data_j|, where known_j is 0 or 1.
struct PixelCost {
  bool is_squared;
  double kappa;
  const double* data;
  const double* known;
};

/// out = base + factor D' lambda, from the multipliers across, down, and down from the row above.
/// `base` may be `out`.
void adjoint_row(RowShape shape, const double* across, const double* down, const double* above,
                 double factor, const double* base, double* out);

/// The last row of an image is its own `below`.
[[nodiscard]] Variation variation_row(RowShape shape, const double* y, const double* below,
                                      const double* lambda);

/// Shortens each pair (across, down) to 1 at most. `out` may be `pairs`.
void clip_row(Index width, const double* pairs, double* out);

/// Shortens each pair by `amount`, and no further than to 0.
void shrink_row(Index width, double* pairs, double amount);

/// y <- prox of step times the cost.
void prox_row(Index width, const PixelCost& cost, double step, double* y);

[[nodiscard]] double cost_row(Index width, const PixelCost& cost, const double* y);

/// The sum over j of the least of cost_j(y) - s_j (y - lowest), for lowest <= y <= highest.
[[nodiscard]] double bound_row(Index width, const PixelCost& cost, double lowest, double highest,
                               const double* s);

/// With y+ = prox_{step cost}(argument), or the argument itself if the cost is null: sets
/// reflected = 2 y+ - y, and then y += relaxation (y+ - y).
void step_pixels(Index width, const PixelCost* cost, Move move, const double* argument, double* y,
                 double* reflected);

/// With lambda+ = clip(lambda - step D reflected): lambda += relaxation (lambda+ - lambda).
/// `reflected` has room for one more pixel, which this overwrites.
void step_differences(RowShape shape, Move move, double* reflected, const double* below,
                      double* lambda);

}  // namespace cleave::kernels
