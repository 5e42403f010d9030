#include <algorithm>
#include <optional>
#include <utility>

#include "cleave/functions.hpp"
#include "functions/rules/transformed.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {
namespace {

/// f(z) + weight |z - center|^2 / 2
struct Regularisation {
  double weight = 0;
  Parameter center;

  [[nodiscard]] std::optional<double> value(Operand f, Index first, ConstSpan z) const {
    double sum = 0;
    for (Index j = 0; j < std::ssize(z); ++j) {
      const double distance = z[j] - center[first + j];
      sum += distance * distance;
    }
    const std::optional<double> plain = f.value(first, z);
    return plain ? *plain + weight * sum / 2 : plain;
  }
  /// The term merges with the prox's own square.
  void prox(Operand f, Index first, Span v, ConstSpan steps) const {
    Numbers shorter(v.size());
    for (Index j = 0; j < std::ssize(v); ++j) {
      const double share = 1 / (1 + steps[j] * weight);
      shorter[j] = share * steps[j];
      v[j] = share * v[j] + shorter[j] * weight * center[first + j];
    }
    f.prox(first, v, shorter);
  }
  static void domain(Operand f, Index first, Span lower, Span upper) {
    f.domain(first, lower, upper);
  }

  void check(const Function& /*f*/, Index size) const {
    check_number("weight", weight, Rule::nonnegative);
    check_parameter("center", center, size, Rule::finite);
  }
  [[nodiscard]] double strong_convexity(const Function& f) const {
    return f.strong_convexity() + weight;
  }
  static bool is_quadratic(const Function& f) { return f.is_quadratic(); }
  void gradient(const Function& f, ConstSpan z, Span result) const {
    f.gradient(z, result);
    for (Index j = 0; j < std::ssize(z); ++j) result[j] += weight * (z[j] - center[j]);
  }
};

/// The conjugate of a regularisation: a Moreau envelope of h = f*, or h itself at weight 0.
struct Envelope {
  Regularisation term;

  /// The supremum of s.z - g(z) is reached at a prox of f, so h need not be known.
  [[nodiscard]] std::optional<double> value(Operand h, Index first, ConstSpan s) const {
    if (term.weight == 0) return h.value(first, s);
    Numbers z(s.size());
    for (Index j = 0; j < std::ssize(s); ++j) z[j] = term.center[first + j] + s[j] / term.weight;
    h.dual().prox(first, z, Numbers(s.size(), 1 / term.weight));
    const std::optional<double> primal = term.value(h.dual(), first, z);
    return primal ? dot(s, z) - *primal : primal;
  }
  /// (w v + t (prox_{(t + w) h}(v + w center) - w center)) / (t + w)
  void prox(Operand h, Index first, Span v, ConstSpan steps) const {
    const double w = term.weight;
    Numbers inner(v.size());
    Numbers longer(v.size());
    for (Index j = 0; j < std::ssize(v); ++j) {
      inner[j] = v[j] + w * term.center[first + j];
      longer[j] = steps[j] + w;
    }
    h.prox(first, inner, longer);
    for (Index j = 0; j < std::ssize(v); ++j) {
      v[j] = (w * v[j] + steps[j] * (inner[j] - w * term.center[first + j])) / longer[j];
    }
  }
  void domain(Operand h, Index first, Span lower, Span upper) const {
    if (term.weight == 0) {
      h.domain(first, lower, upper);
    } else {
      std::ranges::fill(lower, -infinity);
      std::ranges::fill(upper, infinity);
    }
  }
};

}  // namespace

FunctionPtr add_quadratic(FunctionPtr f, double weight, Parameter center) {
  const Regularisation term{weight, std::move(center)};
  return transformed(std::move(f), term, Envelope{term});
}

}  // namespace cleave::functions
