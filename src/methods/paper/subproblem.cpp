#include "methods/paper/subproblem.hpp"

#include <utility>

#include "kernels/scatter.hpp"

namespace cleave {
namespace {

/// K counts as kappa I if it is so to within this share, which allows for two products' rounding.
constexpr double orthogonality_error = 1e-12;
/// Keeps the probe's entries away from 0, so that each column shows in the test.
constexpr double least_probe_entry = 0.5;

/// out = K d
void multiply_by_leading_gram(const StandardForm& form, ConstSpan weights, ConstSpan d, Span out) {
  const LocalOperator& local = form.b.local();
  Array<double> columns(local.size(Side::columns), 0.0);
  Array<double> rows(local.size(Side::rows));
  std::ranges::copy(d, columns.begin() + form.layout.lead.begin);
  local.multiply(Side::rows, columns, rows);
  std::ranges::transform(rows, weights, rows.begin(), std::multiplies{});
  local.multiply(Side::columns, rows, columns);
  std::ranges::copy(slice(ConstSpan(columns), form.layout.lead), out.begin());
}

/// kappa, if K = kappa I. A vector with no pattern is an eigenvector of no other matrix.
std::optional<double> orthogonal_scale(const StandardForm& form, ConstSpan weights) {
  std::vector<double> probe(form.layout.lead.size());
  std::vector<double> image(probe.size());
  for (Index j = 0; j < std::ssize(probe); ++j) probe[j] = scatter(j) + least_probe_entry;
  multiply_by_leading_gram(form, weights, probe, image);
  const double kappa = dot(probe, image) / dot(probe, probe);
  for (std::size_t j = 0; j < probe.size(); ++j) {
    if (!(std::abs(image[j] - kappa * probe[j]) < orthogonality_error * kappa)) return {};
  }
  return kappa;
}

class OrthogonalSubproblem final : public Subproblem {
 public:
  OrthogonalSubproblem(const ScaledProblem& scaled, double kappa)
      : Subproblem(scaled, {}), kappa_(kappa) {}

  void solve(ConstSpan descent, double rho, Span x) override {
    const double step = 1 / (rho * kappa_ + lipschitz_);
    add_scaled(step, descent, x);
    scaled_.form.g.prox(lead_.begin, x, [step](Index /*j*/) { return step; });
  }

 private:
  double kappa_;
};

}  // namespace

Subproblem::Subproblem(const ScaledProblem& scaled, Array<double> weights)
    : scaled_(scaled),
      lead_(scaled.form.layout.lead),
      lipschitz_(scaled.form.smooth.empty() ? 0 : scaled.form.smooth.lipschitz()[lead_.begin]),
      weights_(std::move(weights)) {}

void Subproblem::multiply(double rho, ConstSpan d, Span out) const {
  multiply_by_leading_gram(scaled_.form, weights_, d, out);
  for (std::size_t j = 0; j < d.size(); ++j) out[j] = rho * out[j] + lipschitz_ * d[j];
}

std::unique_ptr<Subproblem> make_subproblem(const ScaledProblem& scaled,
                                            const Array<double>& weights) {
  if (const std::optional<double> kappa = orthogonal_scale(scaled.form, weights)) {
    return std::make_unique<OrthogonalSubproblem>(scaled, *kappa);
  }
  return scaled.form.g.function_at(scaled.form.layout.lead.begin).is_quadratic()
             ? make_quadratic_subproblem(scaled, weights)
             : make_iterative_subproblem(scaled, weights);
}

}  // namespace cleave
