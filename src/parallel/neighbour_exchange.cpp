#include <petscsf.h>

#include <algorithm>

#include "parallel/activity.hpp"
#include "parallel/petsc.hpp"
#include "parallel/row_exchange.hpp"

namespace cleave {
namespace {

/// A PETSc star forest whose roots are the owned rows, and whose leaves are the reached ones.
class NeighbourExchange final : public RowExchange {
 public:
  NeighbourExchange(const Communicator& communicator, const RowMap& map,
                    const std::vector<Range>& reach)
      : communicator_(communicator) {
    std::vector<PetscSFNode> roots;
    for (const Range rows : reach) {
      for (const RowMap::Segment& piece : map.cut(rows)) {
        for (Index i = 0; i < piece.rows.size(); ++i) {
          roots.push_back({piece.owner, static_cast<PetscInt>(piece.local + i)});
        }
        if (piece.owner != communicator.rank())
          foreign_bytes_ += piece.rows.size() * Index{sizeof(double)};
      }
    }
    check_petsc(PetscSFCreate(communicator.handle(), forest_.out()));
    check_petsc(PetscSFSetGraph(forest_.get(), static_cast<PetscInt>(map.owned_count()),
                                static_cast<PetscInt>(roots.size()), nullptr, PETSC_COPY_VALUES,
                                roots.data(), PETSC_COPY_VALUES));
    check_petsc(PetscSFSetUp(forest_.get()));
  }

  void sum_to_owners(ConstSpan reached, Span owned) override {
    std::ranges::fill(owned, 0);
    const Timed timed(Activity::waiting);
    count_collective(foreign_bytes_);
    check_petsc(
        PetscSFReduceBegin(forest_.get(), MPI_DOUBLE, reached.data(), owned.data(), MPI_SUM));
    check_petsc(PetscSFReduceEnd(forest_.get(), MPI_DOUBLE, reached.data(), owned.data(), MPI_SUM));
  }

  void spread(ConstSpan owned, Span reached, Span flags) override {
    const Timed timed(Activity::waiting);
    count_collective(foreign_bytes_);
    check_petsc(
        PetscSFBcastBegin(forest_.get(), MPI_DOUBLE, owned.data(), reached.data(), MPI_REPLACE));
    communicator_.sum_each(flags);
    check_petsc(
        PetscSFBcastEnd(forest_.get(), MPI_DOUBLE, owned.data(), reached.data(), MPI_REPLACE));
  }

 private:
  Communicator communicator_;
  PetscHandle<PetscSF, PetscSFDestroy> forest_;
  Index foreign_bytes_ = 0;
};

}  // namespace

std::unique_ptr<RowExchange> make_neighbour_exchange(const Communicator& communicator,
                                                     const RowMap& map,
                                                     const std::vector<Range>& reach) {
  return std::make_unique<NeighbourExchange>(communicator, map, reach);
}

}  // namespace cleave
