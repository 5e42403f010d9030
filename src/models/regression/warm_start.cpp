#include "models/regression/warm_start.hpp"

namespace cleave {
namespace {

/// With no multiplier to keep, a step this many times the usual one gives the loss's slope at all
/// but the residuals that are very near 0.
constexpr double fresh_multiplier_step = 1e3;

}  // namespace

void complete_start(const ScaledProblem& scaled, const RegressionForm& regression,
                    double primal_weight, Point& point) {
  StandardForm& form = scaled.form;
  const Span lambda = point.lambda.write();
  const double length = form.communicator().all(dot(lambda, lambda) == 0)
                            ? fresh_multiplier_step * primal_weight
                            : primal_weight;
  const auto step_of = [length, steps = scaled.rows.steps()](Index i) { return length * steps[i]; };
  // v = c - B y, and lambda = prox_{length S h*}(lambda + length S v)
  const auto step = [&, c = form.c.read(), v = point.v.write()](Index first, Span panel) {
    for (Index i = first; i < first + std::ssize(panel); ++i) {
      v[i] = c[i] - panel[i - first];
      panel[i - first] = lambda[i] + step_of(i) * v[i];
    }
    form.h.conjugate_prox(first, panel, step_of);
    for (Index i = first; i < first + std::ssize(panel); ++i)
      lambda[i] = panel[i - first] = i < regression.own_rows ? panel[i - first] : 0;
  };
  Array<double> s(form.layout.columns.size());
  form.b.sweep(point.y.read(), step, s);
  const Span of_copy = lambda.subspan(regression.own_rows);
  std::copy_n(s.begin(), of_copy.size(), of_copy.begin());
}

}  // namespace cleave
