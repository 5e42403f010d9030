#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "operators/design.hpp"
#include "parallel/space.hpp"

namespace cleave::linalg {

/// The factor L L' of a Gram matrix of B, and the column behind each of its rows.
struct Whitener {
  const DenseMatrix* lower = nullptr;
  std::vector<Index> columns;
};

/// The matrix B of a series of normal equations. All that it refers to must outlive its solver.
struct NormalSystem {
  const operators::Design& design;  ///< This rank's rows of B.
  const Space& columns;
  /// A scale for each of this rank's columns: its sum of squares, or 0 to hold its unknown at 0.
  ConstSpan squares;
  /// Set if B is so ill-conditioned that B' W B cannot be formed as it is.
  const Whitener* whitener = nullptr;
  /// Set by matrix-free conjugate gradients that look for a preconditioner.
  bool must_factorise = false;
};

/// What a back end expects to take, on the busiest rank.
struct Cost {
  double nanoseconds = 0;  ///< For one factorisation and the two solves that usually follow.
  double bytes = 0;        ///< A back end that would not fit in memory is passed over.
};

/// Solves (B' W B + diag(d) + ridge G) x = r, which is the work of a second-order step. W holds
/// a weight for each row. G is diag(squares), or the whitener's matrix. Every call is collective.
///
/// A vector over the columns holds this rank's entries, with equal copies of the shared ones.
class NormalSolver {
 public:
  virtual ~NormalSolver() = default;

  /// `w` must stay as it is until the next call. Only rank 0's shared entries of `d` count. An
  /// infinite entry holds its unknown at 0. Beside sparse features, a back end may put the diagonal
  /// term of the ones on the intercept of the uncentred data, so that term must be negligible.
  virtual void factor(ConstSpan w, ConstSpan d, double ridge) = 0;
  /// r <- x. A back end that iterates does so until the residual has fallen to `tolerance` times
  /// its first length. Returns the share that it has reached; 0 for a direct method.
  virtual double solve(Span r, double tolerance) = 0;
};

/// One way to solve. Both functions are collective, and `estimate` is the same on every rank.
struct BackEnd {
  std::string_view name;
  /// Empty if the back end cannot take this system.
  std::optional<Cost> (*estimate)(const NormalSystem&);
  std::unique_ptr<NormalSolver> (*make)(const NormalSystem&);
};

/// For a class with a static `estimate`, and a constructor that takes the system.
template <class Solver>
[[nodiscard]] constexpr BackEnd back_end_of(std::string_view name) {
  return {name, Solver::estimate, [](const NormalSystem& system) -> std::unique_ptr<NormalSolver> {
            return std::make_unique<Solver>(system);
          }};
}

/// The table of all back ends. Each is defined in a file of back_ends/.
[[nodiscard]] std::span<const BackEnd* const> back_ends();

struct Choice {
  const BackEnd* back_end;
  Cost cost;
};

/// Collective, inside a PetscScope. Of the back ends that fit in memory, the first that is
/// estimated to be quick, or else the fastest. PETSc's options may say otherwise:
/// `-cleave_solver NAME` names one, and `-cleave_pc_type` asks for PETSc's.
/// Throws InputError if that is unknown, or cannot take the system.
[[nodiscard]] Choice choose_back_end(const NormalSystem& system);

}  // namespace cleave::linalg
