#include "linalg/complement/eliminating_solver.hpp"

#include <utility>

#include "kernels/spans.hpp"

namespace cleave::linalg {
namespace {

/// The rounding of a diagonal entry, as a share of its terms. Adding it keeps the complement
/// definite where factors are nested or disconnected.
constexpr double complement_rounding = 2e-14;

}  // namespace

EliminatingSolver::EliminatingSolver(const NormalSystem& system, ComplementShape shape)
    : system_(system),
      complement_(system.design, std::move(shape)),
      shared_d_(complement_.shape.order()) {}

void EliminatingSolver::factor(ConstSpan w, ConstSpan d, double ridge) {
  const auto with_ridge = [&](Index j) {
    return system_.squares[j] > 0 ? d[j] + ridge * system_.squares[j] : infinity;
  };
  const Index shared = system_.columns.shared();
  Array<double> level_d(system_.columns.size() - shared);
  for (Index level = 0; level < std::ssize(level_d); ++level)
    level_d[level] = with_ridge(shared + level);
  complement_.form(w, level_d);

  std::vector<double>& terms = complement_.diagonal_terms;
  terms.resize(2 * shared, 0.0);
  for (Index j = 0; communicator().is_root() && j < shared; ++j)
    terms[shared + complement_.shape.position[j]] = with_ridge(j);
  communicator().sum_each(terms);
  const double rounding = system_.design.factors() == nullptr ? 0 : complement_rounding;
  for (Index a = 0; a < shared; ++a) shared_d_[a] = terms[shared + a] + rounding * terms[a];
  terms.resize(shared);
  // A column on which every row has the weight 0.
  for (Index a = 0; a < shared; ++a) {
    if (terms[a] == 0 && shared_d_[a] == 0) shared_d_[a] = infinity;
  }
  factor_complement(shared_d_);
}

double EliminatingSolver::solve(Span r, double tolerance) {
  const std::vector<std::int32_t>& position = complement_.shape.position;
  const Span levels = r.subspan(position.size());
  uncentre(r);
  std::vector<double> x(position.size(), 0.0);
  if (system_.design.factors() != nullptr) {
    complement_.reduce(levels, x);
    communicator().sum_each(x);
  }
  for (std::size_t j = 0; j < x.size(); ++j)
    x[position[j]] = shared_d_[position[j]] == infinity ? 0 : x[position[j]] + r[j];
  const double reached = solve_complement(x, tolerance);
  complement_.back_substitute(x, levels);
  for (std::size_t j = 0; j < x.size(); ++j) r[j] = x[position[j]];
  centre(r);
  return reached;
}

bool EliminatingSolver::uncentres() const {
  return system_.design.has_ones() &&
         std::holds_alternative<SparseMatrix>(system_.design.features().lines());
}

void EliminatingSolver::uncentre(Span r) const {
  const Index ones = system_.design.features().columns();
  if (uncentres()) add_scaled(-r[ones], system_.design.offsets().first(ones), r);
}

void EliminatingSolver::centre(Span x) const {
  const Index ones = system_.design.features().columns();
  if (uncentres()) x[ones] -= dot(system_.design.offsets().first(ones), x);
}

}  // namespace cleave::linalg
