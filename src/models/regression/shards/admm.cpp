#include "models/regression/shards/admm.hpp"

#include <optional>

#include "linalg/elastic_quadratic.hpp"
#include "models/regression/shards/local_solver.hpp"

namespace cleave {
namespace {

/// Over-relaxation under a smooth loss, within the usual 1.5 to 1.8 (Boyd et al., 2011, section
/// 3.4.3). A kinked loss takes the whole reflection, which Halpern's anchor makes converge.
constexpr double shard_relaxation = 1.6;
constexpr double shard_reflection = 2;
/// Restarts take the root of the two distances' ratio as the primal weight. With this factor that
/// is twice the one that balances them, which measures best.
constexpr double shard_dual_emphasis = 4;
/// A new metric is a message of order p^2, so the rounds must grow by this factor between two.
constexpr Index rounds_growth_per_metric = 2;
/// A metric serves for many rounds, over which a row's curvature moves. So a nearly straight row is
/// damped (see RegressionForm::damped), and each keeps a small share of its own row weight.
constexpr double shard_damping = 0.3;
constexpr double least_shard_curvature = 0.01;
/// A shard may lack a column, or have fewer rows than columns. Its Gram matrix then needs only a
/// ridge well above rounding, as a share of the whole data's diagonal.
constexpr double shard_gram_ridge = 1e-9;
/// Centring ties such a column to the intercept, which a diagonal metric does not show. So that
/// takes this share of the average shard's.
constexpr double shard_diagonal_ridge = 0.5;

class ConsensusAdmm final : public Scheme {
 public:
  ConsensusAdmm(const ScaledProblem& scaled, const RegressionForm& model, bool uses_gram)
      : Scheme(scaled, false),
        model_(model),
        uses_gram_(uses_gram),
        shard_{model, form_.c.read(), scaled.rows.steps()},
        l1_(model.squares.size(),
            scaled.columns.is_diagonal() ? 0 : linalg::ElasticQuadratic::pinning) {
    // Redundant columns, which the factor leaves out, stay at 0.
    if (const auto& factor = scaled.columns.factor()) {
      for (const Index j : factor->kept) l1_[j] = 0;
    }
    for (Index j = 0; j < std::ssize(l1_); ++j) l1_[j] += model.l1_of(j);
  }

  [[nodiscard]] std::array<double, 2> squared_distances() const override {
    const Array<double> moved = combination(point_.y.read(), -1, anchor().y.read());
    const Array<double> change = combination(local_.s, -1, anchor_s_);
    Array<double> image = change;
    shard_.metric.solve(image);
    return {dot(moved, shard_.metric.times(moved)), shard_dual_emphasis * dot(change, image)};
  }

 private:
  void begin_run(bool follows_run) override {
    local_.lambda = point_.lambda.write();
    if (!follows_run) {
      local_.x.assign(point_.y.read().begin(), point_.y.read().end());
      local_.s.assign(local_.x.size(), 0.0);
      model_.design->adjoint(local_.lambda, local_.s);
    }
    const bool curvature_moves = model_.is_smooth && !model_.loss->is_quadratic();
    if (!follows_run || (curvature_moves && rounds_ >= rounds_growth_per_metric * weighed_at_)) {
      weighed_at_ = rounds_;
      weighed_y_.assign(point_.y.read().begin(), point_.y.read().end());
      weigh();
    }
    if (uses_gram_) prepare_shared_step();
    anchor_s_ = local_.s;
    anchor_centre_ = centre_ = image_of_centre();
  }

  void archive_run(Archive& archive) override {
    archive.scalars("consensus", rounds_, weighed_at_);
    archive.list("weighed_y", weighed_y_);
    // Other ranks have other shards, whose copies start from the shared point.
    if (!archive.has_same_ranks()) {
      start(point_, primal_weight());
      return;
    }
    archive.own("movement", Span(&movement_, 1));
    for (const auto& [name, values] : {std::pair{"copy", &local_.x},
                                       {"pull", &local_.s},
                                       {"centre", &centre_},
                                       {"anchor_centre", &anchor_centre_},
                                       {"anchor_pull", &anchor_s_}}) {
      values->resize(l1_.size());
      archive.own(name, *values);
    }
    if (!archive.is_reading()) return;
    weigh();
    if (uses_gram_) prepare_shared_step();
  }

  void iterate(bool /*ends_run*/, IterationFlags& flags) override {
    const Span y = point_.y.write();
    local_.lambda = point_.lambda.write();
    form_.error.attempt([&] { solver_->solve(centre_, primal_weight(), rounds_, local_); });

    // A round's movement is known only after its message, and rides in the next.
    flags[IterationFlags::Entry::movement] = movement_;
    Array<double> message =
        combination(local_.s, primal_weight(), shard_.metric.times(combination(local_.x, -1, y)));
    message.insert(message.end(), flags.values().begin(), flags.values().end());
    form_.communicator().sum_each(message);
    std::ranges::copy(ConstSpan(message).subspan(y.size()), flags.values().begin());
    step_shared({message.begin(), message.begin() + std::ssize(y)}, y);

    const Array<double> step = combination(image_of_centre(), -1, centre_);
    movement_ = primal_weight() * dot(step, shard_.metric.times(step));
    add_scaled(model_.is_smooth ? shard_relaxation : shard_reflection, step, centre_);
    if (!model_.is_smooth) {
      add_scaled(1 / static_cast<double>(run_length() + 2),
                 combination(anchor_centre_, -1, centre_), centre_);
    }
    ++rounds_;
  }

  /// T(z) = y - M^-1 s / rho
  [[nodiscard]] Array<double> image_of_centre() const {
    Array<double> image = local_.s;
    shard_.metric.solve(image);
    return combination(point_.y.read(), -1 / primal_weight(), image);
  }

  /// Collective. The rows' weights in the Gram matrix. A smooth loss gives its curvature at y,
  /// which makes M_i a multiple of the shard's own Hessian, however unlike the shards are.
  [[nodiscard]] Array<double> row_weights() const {
    const ConstSpan given = shard_.weights;
    if (!model_.is_smooth) return {given.begin(), given.end()};
    Array<double> slopes(given.size(), 0.0);
    Array<double> residuals(given.size());
    Array<double> weights(given.size());
    model_.design->apply(weighed_y_, slopes);
    model_.expand(0, slopes, shard_.c, residuals, weights);
    for (std::size_t i = 0; i < given.size(); ++i)
      weights[i] = model_.damped(weights[i], slopes[i], residuals[i], shard_damping);
    std::array<double, 2> totals = {sum(weights), sum(given)};
    form_.communicator().sum_each(totals);
    const double scale = totals[0] > 0 ? totals[1] / totals[0] : 0;
    for (std::size_t i = 0; i < given.size(); ++i)
      weights[i] = scale * weights[i] + least_shard_curvature * given[i];
    return weights;
  }

  /// Collective. Sets each M_i and their sum.
  void weigh() {
    const double share =
        uses_gram_ ? shard_gram_ridge : shard_diagonal_ridge / form_.communicator().size();
    std::vector<double> ridge = model_.squares;
    for (double& value : ridge) value = value > 0 ? share * value : 1;
    const Array<double> weights = row_weights();
    agree(form_.communicator(), [&] {
      shard_.metric = consensus::ShardMetric(*model_.design, weights, ridge, uses_gram_);
      solver_ = model_.is_smooth && uses_gram_ ? consensus::make_primal_descent(shard_)
                                               : consensus::make_dual_ascent(shard_);
      total_metric_ = shard_.metric.matrix();
    });
    form_.communicator().sum_each(total_metric_.values);
  }

  void prepare_shared_step() {
    DenseMatrix hessian = total_metric_;
    for (double& value : hessian.values) value *= primal_weight();
    for (Index j = 0; j < hessian.rows; ++j) hessian.row(j)[j] += model_.l2_of(j);
    shared_step_.emplace(std::move(hessian), l1_);
  }

  /// Every rank takes the same step. `descent` is the sum of s_i + rho M_i (x_i - y).
  void step_shared(std::vector<double> descent, Span y) {
    if (shared_step_) {
      for (Index j = 0; j < std::ssize(y); ++j) descent[j] -= model_.l2_of(j) * y[j];
      shared_step_->minimise(y, std::move(descent));
      return;
    }
    for (Index j = 0; j < std::ssize(y); ++j) {
      const double curvature = primal_weight() * total_metric_.values[j];
      y[j] = soft_threshold(curvature * y[j] + descent[j], l1_[j]) / (curvature + model_.l2_of(j));
    }
  }

  const RegressionForm& model_;
  bool uses_gram_;
  consensus::Shard shard_;
  std::vector<double> l1_;
  std::unique_ptr<consensus::LocalSolver> solver_;
  consensus::LocalPoint local_;
  DenseMatrix total_metric_;
  std::optional<linalg::ElasticQuadratic> shared_step_;
  Array<double> centre_;  ///< z_i
  Array<double> anchor_centre_;
  Array<double> anchor_s_;
  double movement_ = 0;
  Index rounds_ = 0;
  Index weighed_at_ = 0;
  Array<double> weighed_y_;  ///< Where the metrics took their curvature.
};

}  // namespace

std::unique_ptr<Scheme> make_consensus(const ScaledProblem& scaled,
                                       const RegressionForm& regression, bool uses_gram) {
  return std::make_unique<ConsensusAdmm>(scaled, regression, uses_gram);
}

}  // namespace cleave
