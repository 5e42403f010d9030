#include "models/imaging/total_variation.hpp"

#include "kernels/argument_checks.hpp"
#include "kernels/spans.hpp"
#include "models/imaging/image_rows.hpp"

namespace cleave::functions {
namespace {

class TotalVariation final : public Function {
 public:
  explicit TotalVariation(Index width) : width_(width) {}

  void check(Index size) const override { check_divisor("twice the width", 2 * width_, size); }

  [[nodiscard]] double value(ConstSpan z) const override {
    double total = 0;
    for (Index row = 0; row < std::ssize(z); row += 2 * width_) {
      total += sum_over({row, row + width_},
                        [&](Index j) { return std::sqrt(square(z[j]) + square(z[j + width_])); });
    }
    return total;
  }

  void prox(Span v, double step) const override {
    for (Index row = 0; row < std::ssize(v); row += 2 * width_)
      kernels::shrink_row(width_, &v[row], step);
  }

  void conjugate_prox(Span v, double /*step*/) const override {
    for (Index row = 0; row < std::ssize(v); row += 2 * width_)
      kernels::clip_row(width_, &v[row], &v[row]);
  }

 private:
  Index width_;
};

}  // namespace

FunctionPtr total_variation(Index width) { return std::make_shared<TotalVariation>(width); }

}  // namespace cleave::functions
