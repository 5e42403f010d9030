#include "functions/rules/operand.hpp"

#include <optional>

namespace cleave::functions {

std::optional<double> Operand::value(Index first, ConstSpan z) const {
  if (conjugated_)
    return is_separable() ? separable_->conjugate_at(first, z) : function_->conjugate(z);
  return is_separable() ? separable_->value_at(first, z) : function_->value(z);
}

void Operand::prox(Index first, Span v, ConstSpan steps) const {
  if (v.empty()) return;
  if (is_separable()) {
    conjugated_ ? separable_->conjugate_prox_at(first, v, steps)
                : separable_->prox_at(first, v, steps);
  } else {
    conjugated_ ? function_->conjugate_prox(v, steps[0]) : function_->prox(v, steps[0]);
  }
}

void Operand::domain(Index first, Span lower, Span upper) const {
  conjugated_ ? separable_->slopes_at(first, lower, upper)
              : separable_->domain_at(first, lower, upper);
}

}  // namespace cleave::functions
