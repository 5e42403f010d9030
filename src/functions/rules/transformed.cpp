#include "functions/rules/transformed.hpp"

#include <optional>
#include <utility>

#include "functions/vectors.hpp"

namespace cleave::functions {
namespace {

class WholeBlock final : public Function {
 public:
  explicit WholeBlock(std::shared_ptr<const SeparableFunction> g) : g_(std::move(g)) {}

  void check(Index size) const override { g_->check(size); }
  [[nodiscard]] double strong_convexity() const override { return g_->strong_convexity(); }
  [[nodiscard]] bool is_quadratic() const override { return g_->is_quadratic(); }
  void gradient(ConstSpan z, Span result) const override { g_->gradient(z, result); }

  [[nodiscard]] double value(ConstSpan z) const override { return g_->value(z); }
  void prox(Span v, double step) const override { g_->prox_at(0, v, Numbers(v.size(), step)); }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return g_->conjugate(s);
  }
  void conjugate_prox(Span v, double step) const override {
    g_->conjugate_prox_at(0, v, Numbers(v.size(), step));
  }

 private:
  std::shared_ptr<const SeparableFunction> g_;
};

}  // namespace

FunctionPtr as_whole_block(std::shared_ptr<const SeparableFunction> function) {
  return std::make_shared<WholeBlock>(std::move(function));
}

}  // namespace cleave::functions
