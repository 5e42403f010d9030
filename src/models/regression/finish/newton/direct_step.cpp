#include "models/regression/finish/newton/direct_step.hpp"

#include <numeric>
#include <utility>

#include "kernels/scatter.hpp"
#include "models/regression/finish/working_set.hpp"
#include "parallel/agree.hpp"

namespace cleave::regression {
namespace {

/// The Hessian's diagonal gains this share of what it would be at the mean curvature. That is the
/// rounding of centring, and holds a column on which the loss is flat.
constexpr double hessian_ridge = 1e-15;
/// Added to the mean curvature, which is at most about 1, so that a ridge is left if that is 0.
constexpr double least_ridge_curvature = 1e-6;

/// Collective. Zeroes the rows that are not drawn, and raises the others to make up for them. A row
/// is drawn with the chance min(1, curvature / level), so the Hessian's expected value is
/// unchanged.
void thin_out(const RegressionView& view, Index sample_size, Span curvatures) {
  const double level = view.communicator().sum(sum(curvatures)) / static_cast<double>(sample_size);
  const Index first = view.form.layout.rows.global_index(0);
  for (Index i = 0; i < std::ssize(curvatures); ++i)
    curvatures[i] = curvatures[i] > scatter(first + i) * level ? std::max(curvatures[i], level) : 0;
}

}  // namespace

void DirectStep::renew(const ColumnPart& part, Array<double> curvatures, Index sample_size) {
  if (!view_.is_split_by_rows() && (!by_rows_ || part.global != columns())) {
    WorkingSet set{std::vector<Index>(curvatures.size()), part.global};
    std::iota(set.rows.begin(), set.rows.end(), 0);
    by_rows_.emplace(design_on(view_, set));
  }
  if (sample_size < view_.total_rows) thin_out(view_, sample_size, curvatures);
  model_.reset();
  hessian_.columns.clear();
  hessian_.upper.reset();
  DenseMatrix upper =
      (by_rows_ ? *by_rows_ : part.design).gram(Side::rows, curvatures).value_or(DenseMatrix{});
  view_.communicator().sum_to_root(upper.values);
  hessian_.upper = std::make_shared<DenseMatrix>(view_.communicator().is_root() ? std::move(upper)
                                                                                : DenseMatrix());
  hessian_.columns = part.global;
}

std::vector<double> DirectStep::on_columns(ConstSpan local) const {
  return picked(view_.columns().gather(local), with_ones_last(view_, columns()));
}

Array<double> DirectStep::target(const Expansion& here) {
  std::vector<double> y = on_columns(here.y());
  return step_from(std::move(y), on_columns(here.negative_gradient()), here.mean_curvature());
}

void DirectStep::keep_solution(const Expansion& here) {
  hessian_.y = on_columns(here.y());
  hessian_.negative_gradient = on_columns(here.negative_gradient());
}

std::optional<Array<double>> DirectStep::foresee() {
  if (hessian_.y.empty()) return {};
  return step_from(std::exchange(hessian_.y, {}), std::exchange(hessian_.negative_gradient, {}), 0);
}

Array<double> DirectStep::step_from(std::vector<double> y, std::vector<double> descent,
                                    double mean_curvature) {
  const Space& space = view_.columns();
  const RegressionForm& model = view_.model;
  const std::vector<Index> order = with_ones_last(view_, columns());
  const std::vector<double> squares = on_columns(model.squares);
  const auto penalty = [&](Index k, double factor) {
    return order[k] == view_.ones_column ? 0 : factor;
  };

  agree(view_.communicator(), [&] {
    if (!view_.communicator().is_root()) return;
    if (!model_) {
      DenseMatrix hessian = *hessian_.upper;
      std::vector<double> l1;
      for (Index k = 0; k < hessian.rows; ++k) {
        hessian.row(k)[k] += penalty(k, model.l2) +
                             hessian_ridge * squares[k] * (mean_curvature + least_ridge_curvature);
        l1.push_back(view_.is_redundant[order[k]] ? linalg::ElasticQuadratic::pinning
                                                  : penalty(k, model.l1));
      }
      model_.emplace(std::move(hessian), std::move(l1));
    }
    for (Index k = 0; k < std::ssize(y); ++k) descent[k] -= penalty(k, model.l2) * y[k];
    model_->minimise(y, std::move(descent));
  });
  view_.communicator().broadcast_sequence(y);

  std::vector<double> whole(space.global_size(), 0.0);
  for (std::size_t k = 0; k < y.size(); ++k) whole[order[k]] = y[k];
  Array<double> local(space.size());
  space.select(whole, local);
  return local;
}

}  // namespace cleave::regression
