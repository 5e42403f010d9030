#include "linalg/complement/bordered_cg.hpp"
#include "linalg/complement/core_size.hpp"
#include "linalg/laplacian_factor.hpp"

namespace cleave::linalg {
namespace {

/// For two large factors, whose core is a Laplacian: conjugate gradients with a LaplacianFactor.
/// Every rank makes the same one, so with many ranks or a huge core, multigrid is estimated to be
/// faster. With more factors, the preconditioner leaves out the entries between them.
class ApproximateCholesky final : public BorderedCg {
 public:
  explicit ApproximateCholesky(const NormalSystem& system) : BorderedCg(system) {}

  static std::optional<Cost> estimate(const NormalSystem& system) {
    // For each edge: making the factor, and about forty steps with it.
    constexpr double nanoseconds_per_edge = 400;
    constexpr double bytes_per_edge = 100;
    constexpr double otherwise = 30;  // The steps that it takes if the core is no Laplacian.
    const std::optional<CoreSize> size = CoreSize::of(system);
    if (!size || system.design.factors() == nullptr) return {};
    return Cost{size->form_nanoseconds +
                    nanoseconds_per_edge * size->pairs * (size->shape.is_laplacian ? 1 : otherwise),
                bytes_per_edge * size->pairs};
  }

 private:
  void prepare_core(const SparseMatrix& share) override {
    std::vector<LaplacianFactor::Entry> entries =
        gather_entries<LaplacianFactor::Entry>(communicator(), share);
    std::erase_if(entries,
                  [&blocks = complement_.shape.core_blocks](const LaplacianFactor::Entry& entry) {
                    return blocks[entry.row] != blocks[entry.column];
                  });
    factor_ = {share.rows, entries};
  }
  void solve_core(Span r) override { factor_.solve(r); }

  LaplacianFactor factor_;
};

}  // namespace

extern const BackEnd approximate_cholesky =
    back_end_of<ApproximateCholesky>("approximate-cholesky");

}  // namespace cleave::linalg
