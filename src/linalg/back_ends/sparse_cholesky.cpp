#include <cmath>

#include "linalg/complement/core_size.hpp"
#include "linalg/complement/petsc_core.hpp"
#include "linalg/costs.hpp"
#include "linalg/fill.hpp"
#include "linalg/petsc_options.hpp"

namespace cleave::linalg {
namespace {

/// The core's exact factor, by CHOLMOD on one rank and MUMPS on several, or else by PETSc's own
/// code.
class SparseCholesky final : public PetscCore {
 public:
  explicit SparseCholesky(const NormalSystem& system) : PetscCore(system) {
    const bool is_alone = communicator().size() == 1;
    PC factor = preconditioner();
    if (!is_alone && !petsc_has("mumps")) {
      // Every rank factorises the whole.
      check_petsc(PCSetType(factor, PCREDUNDANT));
      return;
    }
    check_petsc(PCSetType(factor, PCCHOLESKY));
    if (is_alone && petsc_has("suitesparse")) {
      check_petsc(PCFactorSetMatSolverType(factor, MATSOLVERCHOLMOD));
    } else if (petsc_has("mumps")) {
      check_petsc(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
    } else {
      check_petsc(PCFactorSetMatOrderingType(factor, MATORDERINGND));
    }
  }

  static std::optional<Cost> estimate(const NormalSystem& system) {
    // Supernodes are smaller than a dense matrix's blocks, and every entry is moved several times.
    constexpr double nanoseconds_per_operation = 0.07;
    constexpr double nanoseconds_per_entry = 100;
    constexpr double bytes_per_entry = 24;
    // Counting the fill gathers the pattern, so it is tried only up to this size.
    constexpr double most_pairs = 2e7;
    // A core in which about this share of the columns meet fills in completely.
    constexpr double full_share = 0.1;
    const std::optional<CoreSize> size = CoreSize::of(system);
    if (!size || size->pairs > most_pairs) return {};
    const auto order = static_cast<double>(size->shape.core());
    if (size->pairs > full_share * order * order)
      return Cost{size->form_nanoseconds + 2 * cholesky_nanoseconds(order),
                  bytes_per_entry * order * order};
    const Communicator& communicator = system.columns.communicator();
    const Fill fill = cholesky_fill(communicator, core_pattern(system.design, size->shape));
    // Elimination trees are narrow near their roots, so ranks help only by about their root.
    // MUMPS begins at half the speed of CHOLMOD.
    const double speedup =
        petsc_has("mumps") && communicator.size() > 1 ? std::sqrt(communicator.size()) / 2 : 1;
    const double solves = static_cast<double>(size->shape.border) * fill.entries;
    return Cost{
        size->form_nanoseconds + solves +
            (nanoseconds_per_operation * fill.operations + nanoseconds_per_entry * fill.entries) /
                speedup,
        bytes_per_entry * fill.entries / speedup};
  }
};

}  // namespace

extern const BackEnd sparse_cholesky = back_end_of<SparseCholesky>("sparse-cholesky");

}  // namespace cleave::linalg
