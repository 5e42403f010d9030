#include "linalg/complement/core_size.hpp"
#include "linalg/complement/petsc_core.hpp"
#include "linalg/petsc_options.hpp"

namespace cleave::linalg {
namespace {

/// Conjugate gradients with algebraic multigrid on the core: hypre's BoomerAMG, or else PETSc's
/// GAMG. All of its work is divided among the ranks.
class Multigrid final : public PetscCore {
 public:
  explicit Multigrid(const NormalSystem& system) : PetscCore(system) {
    const bool has_hypre = petsc_has("hypre");
    check_petsc(PCSetType(preconditioner(), has_hypre ? PCHYPRE : PCGAMG));
    // On several ranks the usual smoother can diverge, and then conjugate gradients break down.
    // This one converges for any definite matrix (Baker, Falgout, Kolev and Yang, 2011).
    if (has_hypre) set_petsc_default("-pc_hypre_boomeramg_relax_type_all", "l1scaled-SOR/Jacobi");
  }

  static std::optional<Cost> estimate(const NormalSystem& system) {
    // For each entry of a Laplacian. On other matrices the method takes many times the steps.
    constexpr double nanoseconds_per_entry = 1e4;
    constexpr double otherwise = 30;
    constexpr double bytes_per_entry = 300;
    const std::optional<CoreSize> size = CoreSize::of(system);
    if (!size) return {};
    const double share = size->pairs / system.columns.communicator().size();
    return Cost{size->form_nanoseconds +
                    nanoseconds_per_entry * share * (size->shape.is_laplacian ? 1 : otherwise),
                bytes_per_entry * share};
  }
};

}  // namespace

extern const BackEnd multigrid = back_end_of<Multigrid>("multigrid");

}  // namespace cleave::linalg
