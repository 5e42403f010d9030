#pragma once

#include <vector>

#include "models/imaging/data_term.hpp"
#include "models/imaging/fused_step.hpp"

namespace cleave::imaging {

/// Primal-dual steps on an image, from the top row down. The pixels of a row move, and then the
/// multipliers of the row above.
///
/// Several steps go down together, each a row behind the one before, so that a row comes from
/// memory once for all of them. Step t can do so without messages on all but t + 1 rows at each end
/// of the strip. Those rows follow afterwards, a step at a time.
///
/// A data term that joins the pixels takes its prox first, in passes of its own, and its steps one
/// by one.
class RowSweep final : public FusedStep {
 public:
  /// Collective.
  RowSweep(operators::Stencil& stencil, const DataTerm& term);

  [[nodiscard]] Index batch() const override { return std::ssize(fronts_); }
  void take(const Lengths& lengths, Index count, Span y, Span lambda) override;

 private:
  /// One step's work on the inner rows.
  struct Front {
    Range rows;
    Array<double> first;   ///< 2 y+ - y on the first of them.
    Array<double> latest;  ///< The same on the row that it has reached.
  };

  void sweep_inner_rows(Index count);
  /// Collective.
  void sweep_outer_rows(Front& front);
  /// Moves a row's pixels and the multipliers above, and passes `reflected` from that row to this.
  void descend_to(Index row, Array<double>& reflected);
  void step_pixels(Index row, Array<double>& reflected);
  void step_differences(Index row, Array<double>& reflected, const double* below);

  operators::Stencil& stencil_;
  const DataTerm& term_;
  bool is_by_pixel_;
  std::vector<Front> fronts_;
  Array<double> argument_;  ///< Of the prox: one row, or the whole strip.
  Array<double> outer_;     ///< As Front::latest.
  Array<double> spare_;
  // Of the current call.
  Lengths lengths_{};
  Span y_;
  Span lambda_;
};

}  // namespace cleave::imaging
