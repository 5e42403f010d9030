#include "models/regression/finish/kinked/complementarity_pairs.hpp"

#include <cmath>

#include "kernels/spans.hpp"
#include "kernels/wide_vectors.hpp"

namespace cleave::regression {
namespace {

/// The central multiplier's distance from the slope on the residual's side. It solves
/// mu / below - mu / above = r, with below + above = width.
double central_room(double residual, double width, double mu) {
  const double t = std::abs(residual) * width / (2 * mu);
  return width / (1 + t + std::sqrt(1 + t * t));
}

/// The change of a residual's part, when the room that it pairs with falls by `fall`.
double part_change(double part, double aim, double room, double fall) {
  return aim + part * (fall / room - 1);
}

double larger(double x, double y) { return x > y ? x : y; }

// The loops of a step divide several times for each entry, so they gain from wide vectors.
template <class Work>
void for_each_pair(Index count, const Work& work) {
  kernels::with_wide_vectors([&] { for_each_index(count, work); });
}
template <class Term>
double sum_over_pairs(Index count, const Term& term) {
  return kernels::with_wide_vectors([&] { return sum_over({0, count}, term); });
}

}  // namespace

ComplementarityPairs::ComplementarityPairs(ConstSpan lowest, ConstSpan highest)
    : lowest_(lowest), highest_(highest) {
  for (Array<double>* values :
       {&positive_, &negative_, &above_, &below_, &weights_, &aim_positive_, &aim_negative_}) {
    values->resize(lowest_.size());
  }
}

void ComplementarityPairs::centre(ConstSpan residuals, double mu) {
  for (Index i = 0; i < size(); ++i) {
    const double near = central_room(residuals[i], width(i), mu);
    below_[i] = residuals[i] > 0 ? near : width(i) - near;
    above_[i] = residuals[i] > 0 ? width(i) - near : near;
    positive_[i] = mu / below_[i];
    negative_[i] = mu / above_[i];
  }
}

double ComplementarityPairs::central_slope(ConstSpan fall, double length, double mu) const {
  return sum_over({0, size()}, [&](Index i) {
    const double moved = residual(i) - length * fall[i];
    const double from_middle =
        std::copysign(width(i) / 2 - central_room(moved, width(i), mu), moved);
    return fall[i] * ((lowest_[i] + highest_[i]) / 2 + from_middle);
  });
}

ConstSpan ComplementarityPairs::predict() {
  has_aim_ = false;
  for_each_pair(size(), [&](Index i) {
    weights_[i] = above_[i] * below_[i] / (positive_[i] * above_[i] + negative_[i] * below_[i]);
  });
  return weights_;
}

void ComplementarityPairs::correct(ConstSpan change, double mu, double trust) {
  has_aim_ = true;
  for_each_pair(size(), [&](Index i) {
    const double per_below = 1 / below_[i];
    const double per_above = 1 / above_[i];
    aim_positive_[i] =
        (mu + trust * change[i] * positive_[i] * (change[i] * per_below - 1)) * per_below;
    aim_negative_[i] =
        (mu + trust * change[i] * negative_[i] * (change[i] * per_above + 1)) * per_above;
  });
}

// The predictor's aims are 0, and are not read from memory.
template <class Work>
auto ComplementarityPairs::with_aims(const Work& work) const {
  if (!has_aim_) return work([](Index) { return 0.0; }, [](Index) { return 0.0; });
  return work([aims = aim_positive_.data()](Index i) { return aims[i]; },
              [aims = aim_negative_.data()](Index i) { return aims[i]; });
}

void ComplementarityPairs::multipliers_at_rest(Span out) const {
  with_aims([&](auto aim_positive, auto aim_negative) {
    for_each_pair(size(), [&](Index i) {
      out[i] =
          lowest_[i] + above_[i] + weights_[i] * (residual(i) - aim_positive(i) + aim_negative(i));
    });
  });
}

ComplementarityPairs::Lengths ComplementarityPairs::to_multiplier_change(Span fall) const {
  return with_aims([&](auto aim_positive, auto aim_negative) {
    Lengths rates;
    std::array<double, chunk_size> primal{};
    std::array<double, chunk_size> dual{};
    for_each_chunk({0, size()}, [&](Range chunk) {
      for_each_pair(chunk.size(), [&](Index k) {
        const Index i = chunk.begin + k;
        const double change = fall[i] =
            weights_[i] * (residual(i) - aim_positive(i) + aim_negative(i) - fall[i]);
        const double rise = change / below_[i];
        const double drop = -change / above_[i];
        primal[k] = larger(primal[k], 1 + larger(-rise - aim_positive(i) / positive_[i],
                                                 -drop - aim_negative(i) / negative_[i]));
        dual[k] = larger(dual[k], larger(rise, drop));
      });
    });
    rates.primal = std::ranges::max(primal);
    rates.dual = std::ranges::max(dual);
    return rates;
  });
}

double ComplementarityPairs::products_after(ConstSpan change, Lengths lengths) const {
  return sum_over_pairs(size(), [&, lengths](Index i) {
    const double positive =
        positive_[i] + lengths.primal * part_change(positive_[i], 0, below_[i], change[i]);
    const double negative =
        negative_[i] + lengths.primal * part_change(negative_[i], 0, above_[i], -change[i]);
    return positive * (below_[i] - lengths.dual * change[i]) +
           negative * (above_[i] + lengths.dual * change[i]);
  });
}

double ComplementarityPairs::advance(ConstSpan change, Lengths lengths) {
  return sum_over_pairs(size(), [&, lengths](Index i) {
    positive_[i] +=
        lengths.primal * part_change(positive_[i], aim_positive_[i], below_[i], change[i]);
    negative_[i] +=
        lengths.primal * part_change(negative_[i], aim_negative_[i], above_[i], -change[i]);
    above_[i] += lengths.dual * change[i];
    below_[i] -= lengths.dual * change[i];
    return positive_[i] * below_[i] + negative_[i] * above_[i];
  });
}

}  // namespace cleave::regression
