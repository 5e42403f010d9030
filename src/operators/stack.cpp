#include <fmt/core.h>

#include <utility>

#include "cleave/operators.hpp"
#include "kernels/spans.hpp"

namespace cleave::operators {
namespace {

using Parts = std::vector<OperatorPtr>;

/// The size of a stack on one side: the parts' sizes add up on the side along which they lie.
Index stacked_size(const Parts& parts, Side along, Side side) {
  Index size = 0;
  for (const OperatorPtr& part : parts) {
    if (part) size = side == along ? size + part->size(side) : std::max(size, part->size(side));
  }
  return size;
}

class Stack final : public Operator {
 public:
  Stack(Parts parts, Side along)
      : Operator(stacked_size(parts, along, Side::rows), stacked_size(parts, along, Side::columns)),
        parts_(std::move(parts)),
        along_(along) {}

  void check() const override {
    const Side across = opposite(along_);
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      if (!parts_[k]) throw InputError(fmt::format("part {} of a stack is null", k));
      if (parts_[k]->size(across) != size(across)) {
        throw InputError(fmt::format("part {} of a stack has {} {}, but another has {}", k,
                                     parts_[k]->size(across),
                                     across == Side::rows ? "rows" : "columns", size(across)));
      }
      parts_[k]->check();
    }
  }

  void apply(ConstSpan x, Span y) const override { product(Side::rows, x, y); }
  void adjoint(ConstSpan u, Span x) const override { product(Side::columns, u, x); }

  bool multiply_squares(Side result, ConstSpan in, Span out) const override {
    bool known = true;
    for_each_product(result, in, out, [&](const Operator& part, ConstSpan from, Span to) {
      known = known && part.multiply_squares(result, from, to);
    });
    return known;
  }

  [[nodiscard]] std::optional<std::vector<Triplet>> sparse_entries() const override {
    std::vector<Triplet> all;
    Index offset = 0;
    for (const OperatorPtr& part : parts_) {
      const std::optional<std::vector<Triplet>> entries = part->sparse_entries();
      if (!entries) return {};
      for (Triplet entry : *entries) {
        (along_ == Side::rows ? entry.row : entry.column) += offset;
        all.push_back(entry);
      }
      offset += part->size(along_);
    }
    return all;
  }

  [[nodiscard]] Index cost() const override {
    Index total = 0;
    for (const OperatorPtr& part : parts_) total += part->cost();
    return total;
  }

 private:
  template <class Work>
  void for_each_product(Side result, ConstSpan in, Span out, const Work& work) const {
    Range place;
    for (const OperatorPtr& part : parts_) {
      place = {place.end, place.end + part->size(along_)};
      result == along_ ? work(*part, in, slice(out, place)) : work(*part, slice(in, place), out);
    }
  }

  void product(Side result, ConstSpan in, Span out) const {
    for_each_product(result, in, out, [result](const Operator& part, ConstSpan from, Span to) {
      part.multiply(result, from, to);
    });
  }

  Parts parts_;
  Side along_;
};

}  // namespace

OperatorPtr vertical_stack(Parts parts) {
  return std::make_shared<Stack>(std::move(parts), Side::rows);
}

OperatorPtr horizontal_stack(Parts parts) {
  return std::make_shared<Stack>(std::move(parts), Side::columns);
}

}  // namespace cleave::operators
