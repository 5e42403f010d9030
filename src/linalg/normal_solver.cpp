#include "linalg/normal_solver.hpp"

#include <fmt/format.h>

#include <array>

#include "linalg/petsc_options.hpp"
#include "parallel/memory.hpp"

namespace cleave::linalg {

// NOLINTBEGIN(readability-redundant-declaration): only a unity build has seen them.
extern const BackEnd dense_cholesky, whitened_cholesky, distributed_cholesky, approximate_cholesky,
    sparse_cholesky, multigrid, matrix_free_cg;
// NOLINTEND(readability-redundant-declaration)

namespace {

/// A solve that is expected to take less than this is not worth the search for a faster one.
constexpr double quick_enough = 5e6;
/// Below this many bytes, nobody asks how much memory there is.
constexpr double surely_fits = 3e8;

Choice named_choice(std::string_view name, const NormalSystem& system) {
  std::vector<std::string_view> names;
  for (const BackEnd* back_end : back_ends()) {
    names.push_back(back_end->name);
    if (back_end->name != name) continue;
    if (const std::optional<Cost> cost = back_end->estimate(system)) return {back_end, *cost};
    throw InputError(fmt::format(
        "PETSC_OPTIONS asks for the solver {}, which cannot take this problem on this PETSc",
        name));
  }
  throw InputError(fmt::format("PETSC_OPTIONS: -{}solver is '{}', but must be one of {}",
                               petsc_prefix, name, fmt::join(names, ", ")));
}

}  // namespace

std::span<const BackEnd* const> back_ends() {
  // Those whose estimates are quick to make come first. The last takes any system.
  static constexpr std::array table = {
      &dense_cholesky,  &whitened_cholesky, &distributed_cholesky, &approximate_cholesky,
      &sparse_cholesky, &multigrid,         &matrix_free_cg};
  return table;
}

Choice choose_back_end(const NormalSystem& system) {
  const Communicator& communicator = system.columns.communicator();
  const std::optional<std::string> name = petsc_option(communicator, "-solver");
  if (name && !system.must_factorise) return named_choice(*name, system);
  if (petsc_option(communicator, "-pc_type") && multigrid.estimate(system))
    return named_choice(multigrid.name, system);

  Choice best{back_ends().back(), {infinity, 0}};
  for (const BackEnd* back_end : back_ends()) {
    if (best.cost.nanoseconds < quick_enough) break;
    const std::optional<Cost> cost = back_end->estimate(system);
    if (!cost || !(cost->nanoseconds < best.cost.nanoseconds)) continue;
    if (cost->bytes < surely_fits || has_memory(communicator, cost->bytes))
      best = {back_end, *cost};
  }
  return best;
}

}  // namespace cleave::linalg
