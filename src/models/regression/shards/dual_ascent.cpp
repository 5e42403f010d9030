#include <numeric>
#include <utility>

#include "kernels/entries.hpp"
#include "kernels/scatter.hpp"
#include "kernels/select.hpp"
#include "kernels/spans.hpp"
#include "models/regression/shards/local_solver.hpp"
#include "parallel/activity.hpp"

namespace cleave::consensus {
namespace {

/// A solve ends once a pass gains this share of what the first did. The next round moves the
/// centre, so more accuracy would be wasted.
constexpr double ascent_gain_share = 0.02;
/// Passes over the rows that moved are cheap, so they go on to this share of that gain.
constexpr double short_pass_gain_share = 0.25;
/// These bound a round's time, since every other shard waits for the slowest.
constexpr int ascent_pass_limit = 20;
constexpr int short_pass_limit = 30;
/// A row's weight times its leverage is at most 1. This floor keeps the step of an empty row
/// finite.
constexpr double least_leverage = 1e-12;
/// A large prime, so that the rounds draw from different stretches of the random sequence.
constexpr Index draws_per_round = 1'000'000'007;

// Stochastic dual coordinate ascent (Shalev-Shwartz and Zhang, 2013). With t_i = rho / leverage_i,
//
//     lambda_i <- prox_{t_i loss_i*}(lambda_i + t_i (c_i - fit_i)).
//
// The primal point is x = centre + M^-1 B' lambda / rho. A row of the design is b + o, where only b
// is sparse, so x is held as plain + shift M^-1 o.
class DualAscent final : public LocalSolver {
 public:
  explicit DualAscent(const Shard& shard)
      : shard_(shard),
        lines_(shard.model.design->features().lines()),
        offsets_(shard.model.design->offsets()),
        inverse_(shard.metric.inverse()),
        offset_image_(offsets_.begin(), offsets_.end()),
        all_rows_(shard.c.size()) {
    shard.metric.solve(offset_image_);
    offset_square_ = dot(offsets_, offset_image_);
    std::iota(all_rows_.begin(), all_rows_.end(), 0);
    crosses_ = kernels::multiply_rows(lines_, all_rows_, offset_image_);
    for (const Index i : all_rows_) {
      leverages_.push_back(std::max(own_square(i) + 2 * crosses_[i] + offset_square_,
                                    least_leverage / shard.weights[i]));
    }
  }

  void solve(ConstSpan centre, double rho, Index round, LocalPoint& point) override {
    draws_ = round * draws_per_round;
    place_x(centre, rho, point);
    plain_ = point.x;
    shift_ = 0;
    offset_fit_ = dot(offsets_, plain_);

    double enough = 0;
    for (int pass = 0; pass < ascent_pass_limit; ++pass) {
      std::vector<Index> rows = all_rows_;
      double gain = ascend(rows, rho, point.lambda);
      if (pass == 0) enough = ascent_gain_share * gain;
      if (gain <= enough) break;
      // Under a kinked loss few multipliers move, and passes over those alone are short.
      for (int k = 0; k < short_pass_limit && gain > short_pass_gain_share * enough; ++k)
        gain = ascend(rows, rho, point.lambda);
    }
    std::ranges::fill(point.s, 0);
    shard_.model.design->adjoint(point.lambda, point.s);
    place_x(centre, rho, point);
  }

 private:
  void place_x(ConstSpan centre, double rho, LocalPoint& point) const {
    Array<double> image = point.s;
    shard_.metric.solve(image);
    point.x = combination(centre, 1 / rho, image);
  }

  /// b' M^-1 b
  [[nodiscard]] double own_square(Index row) const {
    double total = 0;
    kernels::for_each_in_row(lines_, row, [&](Index j, double value) {
      total +=
          value * (shard_.metric.is_dense() ? kernels::multiply_row(lines_, row, inverse_.row(j))
                                            : value * inverse_.values[j]);
    });
    return total;
  }

  /// x += factor M^-1 (b + o)
  void move_x(Index row, double factor) {
    kernels::for_each_in_row(lines_, row,
                             [&, is_dense = shard_.metric.is_dense()](Index j, double value) {
                               if (is_dense) {
                                 add_scaled(factor * value, inverse_.row(j), plain_);
                               } else {
                                 plain_[j] += factor * value * inverse_.values[j];
                               }
                             });
    shift_ += factor;
    offset_fit_ += factor * (crosses_[row] + offset_square_);
  }

  /// One step for each of the rows, in a random order, after which only those that moved are left.
  /// Returns about what the dual objective gained.
  double ascend(std::vector<Index>& rows, double rho, Span lambda) {
    const Timed timed(Activity::kernels);
    for (Index k = std::ssize(rows) - 1; k > 0; --k)
      std::swap(rows[k], rows[static_cast<Index>(scatter(draws_++) * static_cast<double>(k + 1))]);
    double gain = 0;
    std::size_t moved = 0;
    for (const Index i : rows) {
      const double fit =
          kernels::multiply_row(lines_, i, plain_) + shift_ * crosses_[i] + offset_fit_;
      const double step = rho / leverages_[i];
      double next = lambda[i] + step * (shard_.c[i] - fit);
      shard_.model.loss->conjugate_prox_at(i, Span(&next, 1), ConstSpan(&step, 1));
      if (next == lambda[i]) continue;
      move_x(i, (next - lambda[i]) / rho);
      gain += square(next - lambda[i]) / step;
      lambda[i] = next;
      rows[moved++] = i;
    }
    rows.resize(moved);
    return gain;
  }

  const Shard& shard_;
  const Matrix& lines_;
  ConstSpan offsets_;           ///< o
  DenseMatrix inverse_;         ///< M^-1
  Array<double> offset_image_;  ///< M^-1 o
  double offset_square_ = 0;    ///< o' M^-1 o
  std::vector<Index> all_rows_;
  Array<double> crosses_;    ///< b' M^-1 o
  Array<double> leverages_;  ///< (b + o)' M^-1 (b + o)
  Array<double> plain_;
  double shift_ = 0;
  double offset_fit_ = 0;  ///< o.x
  Index draws_ = 0;
};

}  // namespace

std::unique_ptr<LocalSolver> make_dual_ascent(const Shard& shard) {
  return std::make_unique<DualAscent>(shard);
}

}  // namespace cleave::consensus
