#pragma once

#include <memory>

#include "methods/paper/subproblem.hpp"
#include "methods/paper/three_sequences.hpp"

namespace cleave {

/// The x-step that both forms of PADMM take first.
class Alternating : public ThreeSequences {
 protected:
  Alternating(const ScaledProblem& scaled, const SchemeSettings& settings, bool strongly_convex);

  /// Collective. Solves (3.2) for x-bar+, sets x-tilde+, and then the descent at (x-bar+, y-hat).
  void step_x();
  /// After a step on all of y, puts the leading block's x-bar+ and x-tilde+ back.
  void restore_leading_block();

 private:
  void archive_run(Archive& archive) final;

  std::unique_ptr<Subproblem> subproblem_;  ///< On the rank that has the leading block.
  Vector mixed_;                            ///< y-hat, with x-bar+ in the leading block.
  std::vector<double> leading_tilde_;
};

}  // namespace cleave
