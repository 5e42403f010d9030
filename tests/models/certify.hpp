#pragma once

#include "models/table.hpp"

/// Judges a fit from the definitions alone, in extended precision.
namespace cleave::certify {

struct Slopes {
  double lowest;
  double highest;
};

inline Slopes slopes(const Model& model) {
  if (model.loss == Loss::squared) return {-infinity, infinity};
  return model.loss == Loss::lad ? Slopes{-1, 1} : Slopes{model.tau - 1, model.tau};
}

inline long double residual(const Table& table, const Fit& fit, std::size_t row) {
  long double value = static_cast<long double>(table.target[row]) - fit.intercept;
  for (Index j = 0; j < table.columns(); ++j) {
    value -= static_cast<long double>(table.rows[row][j]) * fit.coefficients[j];
  }
  return value;
}

inline double objective(const Table& table, const Model& model, const Fit& fit) {
  long double total = 0;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const long double r = residual(table, fit, i);
    total += table.weight(i) * (model.loss == Loss::squared ? r * r / 2
                                                            : std::max(slopes(model).lowest * r,
                                                                       slopes(model).highest * r));
  }
  for (const double y : fit.coefficients) total += model.l1 * std::abs(y) + model.l2 * y * y / 2;
  return static_cast<double>(total);
}

/// c.u - loss*(u) - penalty*(B'u), after checking that the multiplier u is feasible to within
/// rounding.
inline double lower_bound(const Table& table, const Model& model, const Fit& fit) {
  const Numbers u = whole(fit.multiplier);
  Numbers weights(u.size());
  long double bound = 0;
  for (std::size_t i = 0; i < u.size(); ++i) {
    weights[i] = table.weight(i);
    EXPECT_GE(u[i], weights[i] * slopes(model).lowest * (1 + 1e-12));
    EXPECT_LE(u[i], weights[i] * slopes(model).highest * (1 + 1e-12));
    if (model.loss == Loss::squared) bound -= u[i] * u[i] / (2 * weights[i]);
    // c = residual + B y + y0, and the last two terms follow below.
    bound += u[i] * residual(table, fit, i);
  }
  const Numbers ones(u.size(), 1.0);
  if (model.intercept) {
    EXPECT_NEAR(reference::dot(ones, u), 0, 1e-12 * reference::dot(ones, weights));
  }
  const Rows columns = transposed(table.rows, table.columns());
  const Numbers squares = reference::times(reference::squared(columns), weights);
  for (Index j = 0; j < table.columns(); ++j) {
    const double s = reference::dot(columns[j], u);
    const double inside = std::clamp(s, -model.l1, model.l1);
    if (model.l2 > 0) {
      bound += s * fit.coefficients[j] - (s - inside) * (s - inside) / (2 * model.l2);
    } else {
      EXPECT_NEAR(s, inside, 1e-12 * std::sqrt(squares[j] * reference::dot(ones, weights)))
          << "column " << j;
      bound += inside * fit.coefficients[j];
    }
  }
  return static_cast<double>(bound);
}

/// Collective. `slack` allows for the rounding of an objective near 0.
inline void expect_optimal(const Table& table, const Model& model, const Fit& fit, double tolerance,
                           double slack = 0) {
  EXPECT_EQ(to_string(fit.summary.status), "optimal");
  const double value = objective(table, model, fit);
  EXPECT_NEAR(fit.summary.quality.objective, value, 1e-9 * value + slack);
  EXPECT_LE(value - lower_bound(table, model, fit), tolerance * value + slack);
}

}  // namespace cleave::certify
