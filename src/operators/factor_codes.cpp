#include "operators/factor_codes.hpp"

#include "kernels/spans.hpp"

namespace cleave::operators {

FactorProducts::FactorProducts(const FactorCodes& factors, ConstSpan x, Span out)
    : factors_(factors),
      x_(x),
      out_(out),
      shared_x_(factors.shared_columns() + 1, 0.0),
      shared_out_(shared_x_.size(), 0.0) {
  if (!x.empty()) std::copy_n(x.begin(), factors.shared_columns(), shared_x_.begin());
}

FactorProducts::~FactorProducts() {
  if (!out_.empty()) add_scaled(1, ConstSpan(shared_out_).first(factors_.shared_columns()), out_);
}

void FactorProducts::add_fits(Index first_row, Span panel) const {
  const Index count = factors_.shared_factors();
  const std::int32_t* codes = factors_.codes.data() + first_row * count;
  for (Index f = 0; f < count; ++f) {
    for (Index i = 0; i < std::ssize(panel); ++i) panel[i] += shared_x_[codes[i * count + f]];
  }
  factors_.for_each_level({first_row, first_row + std::ssize(panel)}, [&](Index level, Range rows) {
    const double effect = x_[factors_.shared_columns() + level];
    for (Index i = rows.begin; i < rows.end; ++i) panel[i - first_row] += effect;
  });
}

void FactorProducts::add_adjoint(Index first_row, ConstSpan panel) {
  const Index count = factors_.shared_factors();
  const std::int32_t* codes = factors_.codes.data() + first_row * count;
  double* out = shared_out_.data();
  for (Index i = 0; i < std::ssize(panel); ++i) {
    const double value = panel[i];
    for (Index f = 0; f < count; ++f) out[codes[i * count + f]] += value;
  }
  factors_.for_each_level({first_row, first_row + std::ssize(panel)}, [&](Index level, Range rows) {
    out_[factors_.shared_columns() + level] +=
        sum(panel.subspan(rows.begin - first_row, rows.size()));
  });
}

}  // namespace cleave::operators
