#include "functions/block/quadratic.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "functions/rounding.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

class Quadratic final : public Function, private PrincipalForm {
 public:
  Quadratic(std::string_view matrix_name, PrincipalForm form)
      : PrincipalForm(std::move(form)), matrix_name_(matrix_name) {}

  void check(Index size) const override { check_columns(matrix_name_, axes.block_size(), size); }
  [[nodiscard]] double strong_convexity() const override {
    return curvature.empty() || axes.dimension() < axes.block_size() ? 0 : curvature.back();
  }
  [[nodiscard]] bool is_quadratic() const override { return true; }

  void gradient(ConstSpan z, Span result) const override {
    const Numbers u =
        along_axes(z, [&](Index k, double y) { return curvature[k] * (y - center[k]) + slope[k]; });
    std::ranges::copy(flat_slope, result.begin());
    axes.add_to(result, u);
  }

  [[nodiscard]] double value(ConstSpan z) const override {
    const Numbers terms = along_axes(z, [&](Index k, double y) {
      return curvature[k] * (y - center[k]) * (y - center[k]) / 2 + slope[k] * y;
    });
    return sum(terms) + dot(flat_slope, z) + constant;
  }

  void prox(Span v, double step) const override {
    const Numbers moved = along_axes(v, [&](Index k, double y) {
      return (y + step * (curvature[k] * center[k] - slope[k])) / (1 + step * curvature[k]);
    });
    axes.remove_from(v);
    axes.add_to(v, moved);
    add_scaled(-step, flat_slope, v);
  }

  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    Numbers curved_part = copy_of(s);
    add_scaled(-1, flat_slope, curved_part);
    if (!negligible(axes.distance(curved_part), norm(s))) return infinity;
    const Numbers terms = along_axes(s, [&](Index k, double u) {
      return (u - slope[k]) * ((u - slope[k]) / (2 * curvature[k]) + center[k]);
    });
    return sum(terms) - constant;
  }

  void conjugate_prox(Span v, double step) const override {
    const Numbers moved = along_axes(v, [&](Index k, double u) {
      return (curvature[k] * (u - step * center[k]) + step * slope[k]) / (curvature[k] + step);
    });
    std::ranges::copy(flat_slope, v.begin());
    axes.add_to(v, moved);
  }

 private:
  /// formula(k, y_k) for each coordinate y_k of v on the axes.
  template <class Formula>
  [[nodiscard]] Numbers along_axes(ConstSpan v, Formula formula) const {
    Numbers y = axes.coordinates(v);
    for (Index k = 0; k < std::ssize(y); ++k) y[k] = formula(k, y[k]);
    return y;
  }

  std::string matrix_name_;
};

}  // namespace

FunctionPtr quadratic(std::string_view matrix_name, PrincipalForm form) {
  return std::make_shared<Quadratic>(matrix_name, std::move(form));
}

}  // namespace cleave::functions
