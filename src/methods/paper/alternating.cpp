#include "methods/paper/alternating.hpp"

namespace cleave {

Alternating::Alternating(const ScaledProblem& scaled, const SchemeSettings& settings,
                         bool strongly_convex)
    : ThreeSequences(scaled, settings, strongly_convex) {
  if (!form_.layout.has_lead) return;
  mixed_ = Vector(form_.layout.columns);
  const Array<double> weights = form_.b.reached_values(scaled.rows.steps());
  if (form_.layout.lead.empty()) return;
  form_.error.attempt([&] { subproblem_ = make_subproblem(scaled, weights); });
}

void Alternating::step_x() {
  if (!form_.layout.has_lead) {
    // v-bar+ = prox_{T h / rho}(c - B y-hat + T lambda-hat / rho)
    form_.b.multiply(Side::rows, hat_.y.read(), u_.write());
    u_.combine(1, form_.c, -1);
    point_.v.assign(lambda_);
    scaled_.step_v(0, u_.read(), 1 / rho(), point_.v.write());
    extrapolate(point_.v, hat_.v, tilde_.v);
    u_.combine(1, point_.v, -1);
    set_descent_from_residual();
    return;
  }
  const Range lead = form_.layout.lead;
  set_descent(hat_.y, hat_.v);
  mixed_.assign(hat_.y);
  const Span x = slice(mixed_.write(), lead);
  if (subproblem_) {
    form_.error.attempt([&] { subproblem_->solve(slice(descent_.read(), lead), rho(), x); });
  }
  leading_tilde_.resize(lead.size());
  for (Index j = 0; j < lead.size(); ++j) {
    leading_tilde_[j] =
        tilde_.y.read()[lead.begin + j] + (x[j] - hat_.y.read()[lead.begin + j]) / tau();
  }
  set_descent(mixed_, hat_.v);
}

void Alternating::restore_leading_block() {
  const Range lead = form_.layout.lead;
  std::ranges::copy(slice(mixed_.read(), lead), slice(point_.y.write(), lead).begin());
  std::ranges::copy(leading_tilde_, slice(tilde_.y.write(), lead).begin());
}

void Alternating::archive_run(Archive& archive) {
  ThreeSequences::archive_run(archive);
  if (!form_.layout.has_lead) return;
  const Span memory = subproblem_ ? subproblem_->memory() : Span();
  Array<double> placed(form_.layout.columns.size(), 0.0);
  const Span own = Span(placed).subspan(form_.layout.lead.begin, memory.size());
  std::ranges::copy(memory, own.begin());
  archive.vector("last_move", Side::columns, placed);
  std::ranges::copy(own, memory.begin());
}

}  // namespace cleave
