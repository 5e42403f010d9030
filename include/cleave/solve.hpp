#pragma once

#include "cleave/options.hpp"
#include "cleave/problem.hpp"
#include "cleave/result.hpp"

namespace cleave {

/// Collective. Solves the problem; Status says what the result means.
///
/// A malformed problem throws InputError on every rank. What a check, a value, a prox, a gradient,
/// a product or a callback throws on one rank is thrown on all, as an Error with its message.
[[nodiscard]] Result solve(const Problem& problem, const Options& options = {});

/// The same from a warm start, such as the result of a similar problem. Blocks are matched by name,
/// and whatever `start` lacks begins at 0.
[[nodiscard]] Result solve(const Problem& problem, const Options& options, const Result& start);

/// minimise f(B y) + g(y), the paper's (6.1). Each rank holds some rows of B and the f of those
/// rows; f is the sum over the ranks. All ranks give the same g.
struct Composite {
  MPI_Comm communicator = MPI_COMM_NULL;
  FunctionPtr f;
  OperatorPtr b;
  FunctionPtr g;
};

/// Collective. The result has the blocks "y" and, for this rank's rows, "x" = B y. Its objective is
/// f(B y) + g(y) wherever that is finite. PADMM is then the paper's (6.2), and scvx-PADMM its
/// (6.3).
[[nodiscard]] Result solve(const Composite& composite, const Options& options = {});

/// minimise sum_i f_i(y) + g(y), where each f_i stays on its rank. All ranks give the same size and
/// g.
struct Consensus {
  MPI_Comm communicator = MPI_COMM_NULL;
  Index size = 0;  ///< Of y.
  /// This rank's f_i, which may be none. `functions::differentiable` makes one from a gradient.
  std::vector<FunctionPtr> local;
  FunctionPtr regulariser;  ///< g, or null for none.
};

/// Collective. Each f_i gets a copy x_i with the constraint x_i - y = 0, and an iteration sends one
/// Allreduce of the size of y. The result has the block "y", and "x0", "x1", ... for this rank's
/// copies. Its objective is that at y, wherever that is finite.
[[nodiscard]] Result solve(const Consensus& consensus, const Options& options = {});

/// The same from a warm start.
[[nodiscard]] Result solve(const Consensus& consensus, const Options& options, const Result& start);

}  // namespace cleave
