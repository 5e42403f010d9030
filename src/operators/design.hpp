#pragma once

#include <vector>

#include "operators/factor_codes.hpp"
#include "operators/stored.hpp"

namespace cleave::operators {

/// A regression's design matrix [B - 1 m', 1, F]: centred features, then optionally a column of
/// ones, and then the indicators of any factors. B itself is not changed, so a sparse one stays
/// sparse. With factors it is stored by rows.
class Design final : public Operator {
 public:
  Design(Stored features, ConstSpan means, bool has_ones,
         std::shared_ptr<const FactorCodes> factors = {});

  /// The model has checked the data.
  void check() const override {}
  void apply(ConstSpan x, Span y) const override;
  void adjoint(ConstSpan u, Span x) const override;
  [[nodiscard]] Side panel_side() const override { return features_.panel_side(); }
  void sweep(ConstSpan in, const PanelStep& step, Span out) const override;
  bool multiply_squares(Side result, ConstSpan in, Span out) const override;
  [[nodiscard]] std::optional<DenseMatrix> gram(Side summed, ConstSpan weights) const override;
  [[nodiscard]] Index cost() const override {
    return features_.cost() + (factors_ ? factors_->entries() : 0);
  }

  /// The sweep of a design that is stored by rows, over one panel in every `stride`.
  void sweep_rows(ConstSpan x, const PanelStep& step, Span out, Index stride) const;

  [[nodiscard]] const Stored& features() const { return features_; }
  [[nodiscard]] bool has_ones() const { return std::ssize(offsets_) > features_.columns(); }
  /// Or null.
  [[nodiscard]] const FactorCodes* factors() const { return factors_.get(); }
  /// v = (-m, 1), so that the columns before the factors' are [B, 0] + 1 v'.
  [[nodiscard]] ConstSpan offsets() const { return offsets_; }

 private:
  template <class T>
  [[nodiscard]] std::span<T> feature_part(std::span<T> per_column) const {
    return per_column.first(features_.columns());
  }
  template <class T>
  [[nodiscard]] std::span<T> factor_part(std::span<T> per_column) const {
    return per_column.subspan(offsets_.size());
  }
  void sweep_columns(ConstSpan u, const PanelStep& step, Span out) const;

  Stored features_;
  std::vector<double> offsets_;
  std::shared_ptr<const FactorCodes> factors_;
};

}  // namespace cleave::operators
