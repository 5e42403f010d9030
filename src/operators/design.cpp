#include "operators/design.hpp"

#include <algorithm>
#include <utility>

#include "kernels/gram.hpp"
#include "kernels/products.hpp"
#include "kernels/spans.hpp"

namespace cleave::operators {
namespace {

/// A panel of so many fits stays in the nearest cache while each factor adds to it.
constexpr Index cached_rows = 2048;

void add_constant(double constant, Span values) {
  for (double& value : values) value += constant;
}

/// gram += h v' + v h' + s v v', in the upper triangle.
void add_offset_terms(ConstSpan h, ConstSpan v, double s, DenseMatrix& gram) {
  for (Index i = 0; i < gram.rows; ++i) {
    const Span row = gram.row(i);
    for (Index j = i; j < gram.columns; ++j) row[j] += (h[i] + s * v[i]) * v[j] + v[i] * h[j];
  }
}

std::vector<double> entrywise_product(ConstSpan x, ConstSpan y) {
  std::vector<double> product(x.size());
  std::ranges::transform(x, y, product.begin(), std::multiplies{});
  return product;
}

}  // namespace

Design::Design(Stored features, ConstSpan means, bool has_ones,
               std::shared_ptr<const FactorCodes> factors)
    : Operator(features.rows(),
               features.columns() + (has_ones ? 1 : 0) + (factors ? factors->columns() : 0)),
      features_(std::move(features)),
      offsets_(features_.columns() + (has_ones ? 1 : 0), 1.0),
      factors_(std::move(factors)) {
  std::ranges::transform(means, offsets_.begin(), std::negate{});
}

void Design::apply(ConstSpan x, Span y) const {
  features_.apply(feature_part(x), y);
  const double constant = dot(offsets_, x);
  if (!factors_) {
    add_constant(constant, y);
    return;
  }
  const FactorProducts products(*factors_, factor_part(x), {});
  for (Index first = 0; first < rows(); first += cached_rows) {
    const Span panel = y.subspan(first, std::min(cached_rows, rows() - first));
    add_constant(constant, panel);
    products.add_fits(first, panel);
  }
}

void Design::adjoint(ConstSpan u, Span x) const {
  features_.adjoint(u, feature_part(x));
  add_scaled(sum(u), offsets_, x);
  if (factors_) FactorProducts(*factors_, {}, factor_part(x)).add_adjoint(0, u);
}

void Design::sweep(ConstSpan in, const PanelStep& step, Span out) const {
  panel_side() == Side::rows ? sweep_rows(in, step, out, 1) : sweep_columns(in, step, out);
}

void Design::sweep_rows(ConstSpan x, const PanelStep& step, Span out, Index stride) const {
  const double constant = dot(offsets_, x);
  double total = 0;
  std::optional<FactorProducts> products;
  if (factors_) products.emplace(*factors_, factor_part(x), factor_part(out));
  const auto centred_step = [&](Index first, Span panel) {
    add_constant(constant, panel);
    if (products) products->add_fits(first, panel);
    step(first, panel);
    if (products) products->add_adjoint(first, panel);
    total += sum(panel);
  };
  kernels::sweep(features_.lines(), feature_part(x), centred_step, feature_part(out), stride);
  add_scaled(total, offsets_, out);
}

void Design::sweep_columns(ConstSpan u, const PanelStep& step, Span out) const {
  const double total = sum(u);
  double constant = 0;
  const auto centred_step = [&](Index first, Span panel) {
    const ConstSpan offsets = ConstSpan(offsets_).subspan(first, panel.size());
    add_scaled(total, offsets, panel);
    step(first, panel);
    constant += dot(offsets, panel);
  };
  features_.sweep(u, centred_step, out);
  if (has_ones()) {
    double ones_column = 0;
    centred_step(features_.columns(), Span(&ones_column, 1));
  }
  add_constant(constant, out);
}

bool Design::multiply_squares(Side result, ConstSpan in, Span out) const {
  // (b + v)^2 = b^2 + 2 b v + v^2
  if (result == Side::rows) {
    const std::vector<double> weighted = entrywise_product(offsets_, in.first(offsets_.size()));
    std::vector<double> cross(rows(), 0.0);
    features_.apply(feature_part(ConstSpan(weighted)), cross);
    features_.multiply_squares(result, feature_part(in), out);
    add_scaled(2, cross, out);
    add_constant(dot(weighted, offsets_), out);
    if (factors_) FactorProducts(*factors_, factor_part(in), {}).add_fits(0, out);
  } else {
    std::vector<double> cross(offsets_.size(), 0.0);
    features_.adjoint(in, feature_part(Span(cross)));
    features_.multiply_squares(result, in, feature_part(out));
    const double total = sum(in);
    for (std::size_t j = 0; j < offsets_.size(); ++j) {
      out[j] += offsets_[j] * (2 * cross[j] + total * offsets_[j]);
    }
    if (factors_) FactorProducts(*factors_, {}, factor_part(out)).add_adjoint(0, in);
  }
  return true;
}

std::optional<DenseMatrix> Design::gram(Side summed, ConstSpan weights) const {
  if (summed != panel_side() || factors_) return {};
  std::vector<double> cross(size(opposite(summed)), 0.0);
  DenseMatrix result = kernels::gram(features_.lines(), weights, std::ssize(cross),
                                     summed == Side::rows ? Span(cross) : Span());
  if (summed == Side::rows) {
    add_offset_terms(cross, offsets_, sum(weights), result);
  } else {
    const std::vector<double> weighted = entrywise_product(offsets_, weights);
    features_.apply(feature_part(ConstSpan(weighted)), cross);
    add_offset_terms(cross, std::vector<double>(rows(), 1.0), dot(weighted, offsets_), result);
  }
  return result;
}

}  // namespace cleave::operators
