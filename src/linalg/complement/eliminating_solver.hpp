#pragma once

#include "linalg/complement/schur_complement.hpp"

namespace cleave::linalg {

/// The part of a back end that eliminates the owned levels, if there are any. They are never sent,
/// so the traffic does not depend on their number. A subclass solves with the Schur complement.
class EliminatingSolver : public NormalSolver {
 public:
  void factor(ConstSpan w, ConstSpan d, double ridge) final;
  double solve(Span r, double tolerance) final;

 protected:
  EliminatingSolver(const NormalSystem& system, ComplementShape shape);

  [[nodiscard]] const Communicator& communicator() const { return system_.columns.communicator(); }

  /// `complement_` holds this rank's share, and the terms of all ranks. `d`, by position and the
  /// same on every rank, is to be added to the sum's diagonal; where it is infinite, the unknown is
  /// held at 0.
  virtual void factor_complement(ConstSpan d) = 0;
  /// As `solve`, by position. r is 0 where an unknown is held.
  virtual double solve_complement(Span r, double tolerance) = 0;

  NormalSystem system_;
  SchurComplement complement_;

 private:
  /// Centring sparse features is the change of variables x_ones <- x_ones + offsets.x. These apply
  /// its inverse to a solution, and the transpose of that to a right side.
  [[nodiscard]] bool uncentres() const;
  void uncentre(Span r) const;
  void centre(Span x) const;

  std::vector<double> shared_d_;  ///< By position.
};

}  // namespace cleave::linalg
