#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "cleave/functions.hpp"
#include "functions/block/subspace.hpp"
#include "functions/matrices.hpp"
#include "functions/refused.hpp"
#include "functions/rounding.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

/// unit.z <= offset. The conjugate is finite on the ray along `unit`.
class HalfSpace final : public Function {
 public:
  HalfSpace(Numbers unit, double offset)
      : unit_(std::move(unit)), line_(reshaped(unit_, 1), 1), offset_(offset) {}

  void check(Index size) const override { check_parameter("normal", unit_, size, Rule::finite); }

  [[nodiscard]] double value(ConstSpan z) const override {
    return zero_if(negligible(dot(unit_, z) - offset_, norm(z)));
  }
  void prox(Span v, double /*step*/) const override {
    if (dot(unit_, v) <= offset_) return;
    line_.remove_from(v);
    add_scaled(offset_, unit_, v);
  }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    const double along = dot(unit_, s);
    return along * offset_ + zero_if(along >= 0 && negligible(line_.distance(s), along));
  }
  void conjugate_prox(Span v, double step) const override {
    const double along = std::max(dot(unit_, v) - step * offset_, 0.0);
    std::ranges::copy(unit_, v.begin());
    rescale(v, along);
  }

 private:
  Numbers unit_;
  Subspace line_;
  double offset_;
};

}  // namespace

FunctionPtr half_space(const std::vector<double>& normal, double offset) {
  return deferring_errors([&]() -> FunctionPtr {
    check_parameter("normal", normal, std::ssize(normal), Rule::finite);
    check_number("offset", offset, Rule::finite);
    const double length = norm(normal);
    check_number("the length of normal", length, Rule::positive);
    Numbers unit = normal;
    rescale(unit, 1 / length);
    return std::make_shared<HalfSpace>(std::move(unit), offset / length);
  });
}

}  // namespace cleave::functions
