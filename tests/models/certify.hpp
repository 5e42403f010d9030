#pragma once

#include "models/table.hpp"

/// Judges a fit from the definitions alone, in extended precision.
namespace cleave::certify {

struct Slopes {
  double lowest;
  double highest;
};

/// Of a row's loss in the residual, for a weight of 1. A classifier's target is 1 or -1.
inline Slopes slopes(const Model& model, double target) {
  if (is_classifier(model.loss)) {
    const double most = model.loss == Loss::squared_hinge ? infinity : 1;
    return target > 0 ? Slopes{0, most} : Slopes{-most, 0};
  }
  if (model.loss == Loss::squared) return {-infinity, infinity};
  if (model.loss == Loss::huber) return {-model.delta, model.delta};
  return model.loss == Loss::lad ? Slopes{-1, 1} : Slopes{model.tau - 1, model.tau};
}

inline long double loss(const Model& model, double target, long double r) {
  const long double margin = target * (target - r);
  switch (model.loss) {
    case Loss::squared:
      return r * r / 2;
    case Loss::huber:
      return std::abs(r) <= model.delta ? r * r / 2 : model.delta * (std::abs(r) - model.delta / 2);
    case Loss::logistic:
      return std::max(-margin, 0.0L) + std::log1p(std::exp(-std::abs(margin)));
    case Loss::squared_hinge:
      return std::pow(std::max(1 - margin, 0.0L), 2);
    default:
      return std::max(slopes(model, target).lowest * r, slopes(model, target).highest * r);
  }
}

/// The conjugate of that, at a u between the slopes.
inline long double conjugate(const Model& model, double target, long double u) {
  if (model.loss == Loss::squared || model.loss == Loss::huber) return u * u / 2;
  if (model.loss == Loss::squared_hinge) return u * u / 4;
  if (model.loss != Loss::logistic) return 0;
  const auto x_log_x = [](long double x) { return x > 0 ? x * std::log(x) : 0; };
  return target * u + x_log_x(target * u) + x_log_x(1 - target * u);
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
    total += table.weight(i) * loss(model, table.target[i], residual(table, fit, i));
  }
  for (Index j = 0; j < table.columns(); ++j) {
    const double y = fit.coefficients[j];
    if (!table.absorbed.contains(j)) total += model.l1 * std::abs(y) + model.l2 * y * y / 2;
  }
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
    if (weights[i] == 0) {
      EXPECT_EQ(u[i], 0);
      continue;
    }
    EXPECT_GE(u[i], weights[i] * slopes(model, table.target[i]).lowest * (1 + 1e-12));
    EXPECT_LE(u[i], weights[i] * slopes(model, table.target[i]).highest * (1 + 1e-12));
    bound -= weights[i] * conjugate(model, table.target[i], u[i] / weights[i]);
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
    const double l1 = table.absorbed.contains(j) ? 0 : model.l1;
    const double inside = std::clamp(s, -l1, l1);
    if (model.l2 > 0 && !table.absorbed.contains(j)) {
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
