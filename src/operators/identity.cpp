#include "cleave/operators.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/spans.hpp"

namespace cleave::operators {
namespace {

class Identity final : public Operator {
 public:
  Identity(Index size, double scale) : Operator(size, size), scale_(scale) {}

  void check() const override { check_number("its scale", scale_, Rule::finite); }
  void apply(ConstSpan x, Span y) const override { add_scaled(scale_, x, y); }
  void adjoint(ConstSpan u, Span x) const override { add_scaled(scale_, u, x); }
  bool multiply_squares(Side /*result*/, ConstSpan in, Span out) const override {
    add_scaled(square(scale_), in, out);
    return true;
  }
  [[nodiscard]] std::optional<std::vector<Triplet>> sparse_entries() const override {
    std::vector<Triplet> entries(rows());
    for (Index i = 0; i < rows(); ++i) entries[i] = {i, i, scale_};
    return entries;
  }
  [[nodiscard]] std::optional<double> identity_scale() const override { return scale_; }

 private:
  double scale_;
};

}  // namespace

OperatorPtr identity(Index size, double scale) { return std::make_shared<Identity>(size, scale); }

}  // namespace cleave::operators
