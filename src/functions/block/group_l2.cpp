#include <optional>

#include "cleave/functions.hpp"
#include "functions/block/euclidean.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

class GroupL2 final : public Function {
 public:
  GroupL2(Index group_size, double weight) : group_size_(group_size), weight_(weight) {}

  void check(Index size) const override {
    check_divisor("group_size", group_size_, size);
    check_number("weight", weight_, Rule::nonnegative);
  }

  [[nodiscard]] double value(ConstSpan z) const override {
    double sum = 0;
    for_each_group(z, [&](ConstSpan group) { sum += norm(group); });
    return weight_ * sum;
  }
  void prox(Span v, double step) const override {
    for_each_group(v, [&](Span group) { shorten(group, step * weight_); });
  }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    double sum = 0;
    for_each_group(s, [&](ConstSpan group) { sum += zero_if(within_length(group, weight_)); });
    return sum;
  }
  void conjugate_prox(Span v, double /*step*/) const override {
    for_each_group(v, [&](Span group) { limit_length(group, weight_); });
  }

 private:
  void for_each_group(auto block, auto visit) const {
    for (Index start = 0; start < std::ssize(block); start += group_size_) {
      visit(block.subspan(start, group_size_));
    }
  }

  Index group_size_;
  double weight_;
};

}  // namespace

FunctionPtr group_l2(Index group_size, double weight) {
  return std::make_shared<GroupL2>(group_size, weight);
}

}  // namespace cleave::functions
