#include <utility>

#include "cleave/operators.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/spans.hpp"

namespace cleave::operators {
namespace {

class Callback final : public Operator {
 public:
  Callback(Index rows, Index columns, Product apply, Product adjoint)
      : Operator(rows, columns), apply_(std::move(apply)), adjoint_(std::move(adjoint)) {}

  void check() const override {
    check_given("apply", apply_ != nullptr);
    check_given("adjoint", adjoint_ != nullptr);
    Operator::check();
  }
  void apply(ConstSpan x, Span y) const override { add_product(apply_, x, y); }
  void adjoint(ConstSpan u, Span x) const override { add_product(adjoint_, u, x); }

 private:
  static void add_product(const Product& product, ConstSpan in, Span out) {
    Array<double> result(out.size(), 0.0);
    product(in, result);
    add_scaled(1, result, out);
  }

  Product apply_;
  Product adjoint_;
};

}  // namespace

OperatorPtr callback(Index rows, Index columns, Product apply, Product adjoint) {
  return std::make_shared<Callback>(rows, columns, std::move(apply), std::move(adjoint));
}

}  // namespace cleave::operators
