#include <cmath>
#include <numeric>

#include "kernels/select.hpp"
#include "kernels/spans.hpp"
#include "linalg/conjugate_gradients.hpp"
#include "linalg/costs.hpp"
#include "linalg/normal_solver.hpp"

namespace cleave::linalg {
namespace {

/// It is chosen where a factorisation would cost more than this many passes over B, and takes no
/// more in a solve.
constexpr Index most_passes = 3000;
/// A column whose d is this share of its diagonal entry, such as one that l1 holds near 0, is left
/// out of a factorisation. Its coupling to the others then costs a few dozen steps.
constexpr double dominant_share = 0.3;

/// A solver for some columns of a design that has no factors.
struct ColumnSubset {
  ColumnSubset(const NormalSystem& whole, std::vector<Index> chosen)
      : columns(std::move(chosen)),
        design(design_on_columns(whole.design, columns)),
        space(whole.columns.communicator(), design.columns(), 0),
        squares(picked(whole.squares, columns)) {
    const NormalSystem system{
        .design = design, .columns = space, .squares = squares, .must_factorise = true};
    const Choice choice = choose_back_end(system);
    if (choice.cost.nanoseconds < infinity) solver = choice.back_end->make(system);
  }

  static operators::Design design_on_columns(const operators::Design& whole,
                                             std::vector<Index> features) {
    if (whole.has_ones()) features.pop_back();
    std::vector<Index> rows(whole.rows());
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<double> means = picked(whole.offsets(), features);
    for (double& mean : means) mean = -mean;
    return {{std::make_shared<Matrix>(kernels::submatrix(whole.features().lines(), rows, features)),
             Side::rows},
            means,
            whole.has_ones()};
  }

  std::vector<Index> columns;  ///< With any ones.
  operators::Design design;
  Space space;
  std::vector<double> squares;
  std::unique_ptr<NormalSolver> solver;  ///< Null if none fits in memory.
};

/// Conjugate gradients that never form the matrix, so that a step is one pass over B. It takes any
/// system.
///
/// The diagonal is their preconditioner at first, which serves while the weights are alike. Once a
/// solve has cost half as much as a factorisation would, the columns that need one get it, if it
/// fits in memory.
class MatrixFreeCg final : public NormalSolver {
 public:
  explicit MatrixFreeCg(const NormalSystem& system)
      : system_(system),
        columns_(system.columns),
        d_(columns_.size()),
        steps_(columns_.size()),
        may_factorise_(system.design.factors() == nullptr) {}

  static std::optional<Cost> estimate(const NormalSystem& system) {
    if (system.must_factorise) return {};
    // It does not eliminate a factor, so any back end that does is better.
    const bool is_last_resort = system.design.factors() != nullptr || system.whitener != nullptr;
    return Cost{is_last_resort ? infinity : most_passes * pass_nanoseconds(system), 0};
  }

  void factor(ConstSpan w, ConstSpan d, double ridge) override {
    w_ = w;
    std::ranges::copy(d, d_.begin());
    columns_.communicator().broadcast_each(Span(d_).first(columns_.shared()));
    add_scaled(ridge, system_.squares, d_);
    std::ranges::fill(steps_, 0);
    system_.design.multiply_squares(Side::columns, w, steps_);
    columns_.sum_shared(steps_);
    for (Index j = 0; j < columns_.size(); ++j) {
      const double diagonal = steps_[j] + d_[j];
      steps_[j] = system_.squares[j] > 0 && diagonal > 0 ? 1 / diagonal : 0;
      if (steps_[j] == 0) d_[j] = 0;
    }
    if (subset_) factor_subset();
  }

  double solve(Span r, double tolerance) override {
    Array<double> residual(r.begin(), r.end());
    std::ranges::fill(r, 0);
    const ConjugateGradients method{
        .multiply = [this](ConstSpan x, Span image) { return multiply(x, image); },
        .precondition = [this](ConstSpan e, Span z) { return precondition(e, z); },
        .advance = [r](double length, ConstSpan direction) { add_scaled(length, direction, r); }};
    const Index limit = may_factorise_ && !subset_ ? affordable_passes() : most_passes;
    const auto outcome =
        method.run(residual, {.reduction = square(tolerance), .step_limit = limit});
    if (outcome.steps < limit || subset_ || !may_factorise_) return outcome.reduction();
    factor_subset();
    // What is left may still be large in the better norm.
    return method.run(residual, {.reduction = square(tolerance), .step_limit = most_passes})
        .reduction();
  }

 private:
  static double pass_nanoseconds(const NormalSystem& system) {
    const bool is_dense = std::holds_alternative<DenseMatrix>(system.design.features().lines());
    return system.columns.communicator().max(
        static_cast<double>(system.design.cost()) *
        (is_dense ? dense_pass_nanoseconds : sparse_pass_nanoseconds));
  }

  [[nodiscard]] std::vector<Index> coupled_columns() const {
    std::vector<Index> coupled;
    for (Index j = 0; j < columns_.size(); ++j) {
      if (j == system_.design.features().columns() ||
          (steps_[j] > 0 && d_[j] * steps_[j] < dominant_share))
        coupled.push_back(j);
    }
    columns_.communicator().broadcast_sequence(coupled);
    return coupled;
  }

  [[nodiscard]] Index affordable_passes() const {
    const double factorisation =
        cholesky_nanoseconds(static_cast<double>(coupled_columns().size())) /
        columns_.communicator().size();
    return static_cast<Index>(
        std::min<double>(most_passes, 1 + factorisation / (2 * pass_nanoseconds(system_))));
  }

  void factor_subset() {
    subset_.reset();
    subset_ = std::make_unique<ColumnSubset>(system_, coupled_columns());
    may_factorise_ = subset_->solver != nullptr;
    if (!may_factorise_) {
      subset_.reset();
      return;
    }
    std::vector<double> d;
    for (const Index j : subset_->columns) d.push_back(steps_[j] > 0 ? d_[j] : infinity);
    subset_->solver->factor(w_, d, 0);
  }

  double precondition(ConstSpan e, Span z) const {
    constexpr double accuracy = 1e-10;  // A preconditioner must be the same map at every step.
    std::ranges::transform(e, steps_, z.begin(), std::multiplies{});
    if (subset_) {
      std::vector<double> part = picked(e, subset_->columns);
      subset_->solver->solve(part, accuracy);
      for (std::size_t k = 0; k < part.size(); ++k) z[subset_->columns[k]] = part[k];
    }
    return columns_.dot(e, z);
  }

  double multiply(ConstSpan x, Span image) const {
    const auto weigh = [this](Index first, Span fits) {
      for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= w_[first + i];
    };
    std::ranges::fill(image, 0);
    system_.design.sweep(x, weigh, image);
    columns_.sum_shared(image);
    for (Index j = 0; j < columns_.size(); ++j) image[j] += d_[j] * x[j];
    return columns_.dot(x, image);
  }

  NormalSystem system_;
  const Space& columns_;
  ConstSpan w_;
  Array<double> d_;
  Array<double> steps_;  ///< The reciprocals of the diagonal; 0 where an unknown is held.
  bool may_factorise_;
  std::unique_ptr<ColumnSubset> subset_;
};

}  // namespace

extern const BackEnd matrix_free_cg = back_end_of<MatrixFreeCg>("matrix-free-cg");

}  // namespace cleave::linalg
