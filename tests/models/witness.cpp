#include "models/witness.hpp"

#include <gmpxx.h>

#include <cmath>

namespace cleave::witness {
namespace {

using Real = mpf_class;
using Reals = std::vector<Real>;

const bool has_precision = (mpf_set_default_prec(1024), true);

/// 16 digits of a logarithm are enough to find a point, and to value it.
double logarithm(const Real& x) {
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, x.get_mpf_t());
  return std::log(mantissa) + static_cast<double>(exponent) * std::log(2.0);
}

double nearest_double(const Real& x) {
  const double truncated = x.get_d();
  return std::isfinite(truncated) ? truncated + Real(x - truncated).get_d() : truncated;
}

/// Of the residual, or of minus the margin.
Real loss_of(const Model& model, const Real& x) {
  Real shortfall = x > -1 ? Real(1 + x) : Real(0);
  switch (model.loss) {
    case Loss::lad:
      return abs(x);
    case Loss::quantile:
      return x > 0 ? Real(model.tau * x) : Real((model.tau - 1) * x);
    case Loss::squared:
      return x * x / 2;
    case Loss::huber:
      return abs(x) <= model.delta ? Real(x * x / 2)
                                   : Real(model.delta * (abs(x) - model.delta / 2));
    case Loss::hinge:
      return shortfall;
    case Loss::squared_hinge:
      return shortfall * shortfall;
    case Loss::logistic:
      break;
  }
  return (x > 0 ? x : Real(0)) + std::log1p(abs(x) < 800 ? std::exp(-std::abs(x.get_d())) : 0);
}

/// y has the intercept last.
Measure measure_at(const Table& table, const Model& model, const Reals& y) {
  Numbers sizes = table.target;
  for (double& size : sizes) size = std::abs(size);
  std::ranges::sort(sizes);
  const double typical = 2 * sizes[3 * sizes.size() / 4];

  Real exact = 0;
  for (Index j = 0; j < table.columns(); ++j) {
    if (!table.absorbed.contains(j)) exact += model.l1 * abs(y[j]) + model.l2 * y[j] * y[j] / 2;
  }
  Real forgiven = exact;
  bool separates = is_classifier(model.loss);
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const double c = table.target[i];
    Real fit = y.back();
    double terms = std::abs(c) + std::abs(y.back().get_d());
    for (Index j = 0; j < table.columns(); ++j) {
      fit += table.rows[i][j] * y[j];
      terms += std::abs(table.rows[i][j] * y[j].get_d());
    }
    Real x = is_classifier(model.loss) ? Real(-c * fit) : Real(c - fit);
    separates = separates && x < 0;
    exact += table.weight(i) * loss_of(model, x);
    if (!is_classifier(model.loss)) {
      const double rounding =
          32 * std::numeric_limits<double>::epsilon() *
          (std::min(terms, 1e6 * (std::abs(c) + typical) + 1e2 * sizes.back()) + typical);
      if (abs(x) <= rounding) x = 0;
    }
    forgiven += table.weight(i) * loss_of(model, x);
  }
  return {exact.get_d(), forgiven.get_d(), separates};
}

/// One term max over lambda of (c - a.y) lambda - conjugate(lambda), with lambda between two ends.
/// The conjugate is q lambda^2 / 2, or the logistic loss's entropy.
struct Term {
  Numbers a;
  double c = 0;
  std::array<double, 2> ends = {-infinity, infinity};
  double q = 0;
  bool is_entropy = false;

  Real lambda = 0;
  std::array<Real, 2> slacks = {0, 0};  ///< The multipliers of the two ends.
  // Of the present step.
  std::array<Real, 2> aims;
  std::array<Real, 2> rooms;
  std::array<Real, 2> slack_moves;
  Real residual;
  Real weight;
  Real pull;
  Real move;

  template <class Visit>
  void for_each_end(const Visit& visit) const {
    if (std::isfinite(ends[0])) visit(0, 1);
    if (std::isfinite(ends[1])) visit(1, -1);
  }
  [[nodiscard]] Real times(const Reals& y) const {
    Real total = 0;
    for (std::size_t j = 0; j < a.size(); ++j) {
      if (a[j] != 0) total += a[j] * y[j];
    }
    return total;
  }
};

Term term_of_row(const Table& table, const Model& model, std::size_t i) {
  Term term{table.rows[i], table.target[i]};
  term.a.push_back(model.intercept ? 1 : 0);
  const double w = table.weight(i);
  if (is_classifier(model.loss)) {
    for (double& cell : term.a) cell *= table.target[i];
    term.is_entropy = model.loss == Loss::logistic;
    term.c = term.is_entropy ? 0 : 1;
    term.ends = {0, model.loss == Loss::squared_hinge ? infinity : w};
    term.q = model.loss == Loss::squared_hinge ? 1 / (2 * w) : 0;
  }
  if (model.loss == Loss::lad) term.ends = {-w, w};
  if (model.loss == Loss::quantile) term.ends = {(model.tau - 1) * w, model.tau * w};
  if (model.loss == Loss::huber) term.ends = {-model.delta * w, model.delta * w};
  if (model.loss == Loss::huber || model.loss == Loss::squared) term.q = 1 / w;
  return term;
}

class InteriorPoint {
 public:
  InteriorPoint(const Table& table, const Model& model) : y_(table.columns() + 1, 0) {
    for (std::size_t i = 0; i < table.rows.size(); ++i)
      terms_.push_back(term_of_row(table, model, i));
    for (Index j = 0; j < table.columns(); ++j) {
      if (table.absorbed.contains(j)) continue;
      Numbers unit(y_.size(), 0.0);
      unit[j] = 1;
      if (model.l1 > 0) terms_.push_back({unit, 0, {-model.l1, model.l1}});
      if (model.l2 > 0) terms_.push_back({.a = unit, .q = 1 / model.l2});
    }
    const Real first_mu = 1e130;
    for (Term& term : terms_) {
      if (std::isfinite(term.ends[0]))
        term.lambda = term.ends[1] < infinity ? Real((term.ends[0] + term.ends[1]) / 2)
                                              : Real(sqrt(first_mu / term.q));
      term.for_each_end([&](int e, int side) {
        term.slacks[e] = first_mu / (side * (term.lambda - term.ends[e]));
      });
    }
  }

  [[nodiscard]] const Reals& y() const { return y_; }

  /// Mehrotra's step. Returns the duality gap before it.
  double step() {
    factorise();
    const Real gap = products_after(0);
    const Real predicted = products_after(find_direction().second);
    const Real fall = gap > 0 ? Real(predicted / gap) : Real(0);
    const Real aim = fall * fall * gap / static_cast<double>(2 * terms_.size());
    for (Term& term : terms_) {
      term.for_each_end([&](int e, int side) {
        // The correction misleads where the predictor is blocked early.
        term.aims[e] = fall < 0.5 ? Real(aim - side * term.move * term.slack_moves[e]) : aim;
      });
    }
    auto [change, length] = find_direction();
    length *= fall < 1e-3 ? 0.99999 : 0.99;
    if (gap == 0) length = 1;
    for (std::size_t j = 0; j < y_.size(); ++j) y_[j] += length * change[j];
    for (Term& term : terms_) {
      term.lambda += length * term.move;
      term.for_each_end([&](int e, int) { term.slacks[e] += length * term.slack_moves[e]; });
    }
    return gap.get_d();
  }

 private:
  void add_to_matrix(const Term& term) {
    const std::size_t order = y_.size();
    for (std::size_t j = 0; j < order; ++j) {
      if (term.a[j] == 0) continue;
      const Real scaled = term.weight * term.a[j];
      for (std::size_t k = j; k < order; ++k) {
        if (term.a[k] != 0) matrix_[j][k] += scaled * term.a[k];
      }
    }
  }

  void factorise() {
    const std::size_t order = y_.size();
    matrix_.assign(order, Reals(order, 0));
    for (Term& term : terms_) {
      Real resistance = term.q;
      term.residual = term.c - term.times(y_) - term.q * term.lambda;
      term.for_each_end([&](int e, int side) {
        term.rooms[e] = side * (term.lambda - term.ends[e]);
        term.aims[e] = 0;
        resistance += (term.slacks[e] + (term.is_entropy ? 1 : 0)) / term.rooms[e];
      });
      if (term.is_entropy) term.residual -= logarithm(term.rooms[0] / term.rooms[1]);
      term.weight = 1 / resistance;
      add_to_matrix(term);
    }
    // Equal columns leave a pivot of 0, which the ridge lifts.
    for (std::size_t j = 0; j < order; ++j)
      matrix_[j][j] += matrix_[j][j] > 0 ? Real(1e-230 * matrix_[j][j]) : Real(1);
    for (std::size_t j = 0; j < order; ++j) {
      for (std::size_t i = j + 1; i < order; ++i) {
        const Real factor = matrix_[j][i] / matrix_[j][j];
        for (std::size_t k = i; k < order; ++k) matrix_[i][k] -= factor * matrix_[j][k];
      }
    }
  }

  /// The change of y, and the longest step up to 1 that stays inside.
  std::pair<Reals, Real> find_direction() {
    Reals x(y_.size(), 0);
    for (Term& term : terms_) {
      term.pull = term.residual;
      term.for_each_end([&](int e, int side) { term.pull += side * term.aims[e] / term.rooms[e]; });
      const Real next = term.lambda + term.weight * term.pull;
      for (std::size_t j = 0; j < x.size(); ++j) x[j] += term.a[j] * next;
    }
    for (std::size_t j = 0; j < x.size(); ++j) {
      for (std::size_t i = j + 1; i < x.size(); ++i) x[i] -= matrix_[j][i] / matrix_[j][j] * x[j];
    }
    for (std::size_t j = x.size(); j-- > 0;) {
      for (std::size_t k = j + 1; k < x.size(); ++k) x[j] -= matrix_[j][k] * x[k];
      x[j] /= matrix_[j][j];
    }
    Real length = 1;
    for (Term& term : terms_) {
      term.move = term.weight * (term.pull - term.times(x));
      term.for_each_end([&](int e, int side) {
        Real& slack_move = term.slack_moves[e];
        slack_move =
            (term.aims[e] - side * term.move * term.slacks[e]) / term.rooms[e] - term.slacks[e];
        if (term.rooms[e] + length * side * term.move < 0) length = term.rooms[e] / abs(term.move);
        if (term.slacks[e] + length * slack_move < 0) length = term.slacks[e] / abs(slack_move);
      });
    }
    return {x, length};
  }

  [[nodiscard]] Real products_after(const Real& length) const {
    Real total = 0;
    for (const Term& term : terms_) {
      term.for_each_end([&](int e, int side) {
        total += (term.rooms[e] + length * side * term.move) *
                 (term.slacks[e] + length * term.slack_moves[e]);
      });
    }
    return total;
  }

  std::vector<Term> terms_;
  Reals y_;
  std::vector<Reals> matrix_;
};

}  // namespace

Measure measure(const Table& table, const Model& model, const Fit& fit) {
  Reals y(fit.coefficients.begin(), fit.coefficients.end());
  y.emplace_back(fit.intercept);
  return measure_at(table, model, y);
}

Witness find(const Table& table, const Model& model) {
  constexpr int step_limit = 300;
  InteriorPoint method(table, model);
  Reals best = method.y();
  double least = measure_at(table, model, best).objective;
  for (int count = 0; count < step_limit && least > 1e-100; ++count) {
    const double gap = method.step();
    if (gap > 1e3 * least) continue;
    if (const double objective = measure_at(table, model, method.y()).objective;
        objective < least) {
      least = objective;
      best = method.y();
    }
    if (gap <= 1e-13 * least) break;
  }
  Witness found{least, {.intercept = nearest_double(best.back())}};
  for (Index j = 0; j < table.columns(); ++j)
    found.rounded.coefficients.push_back(nearest_double(best[j]));
  return found;
}

}  // namespace cleave::witness
