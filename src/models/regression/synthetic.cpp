#include "models/regression/synthetic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/entries.hpp"
#include "models/regression/random_stream.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::models {
namespace {

enum class Drawn { coefficients, positions, values, noise };

RandomStream stream_for(const Recipe& recipe, Drawn drawn, Index row = 0) {
  return RandomStream(recipe.seed).branch(static_cast<Index>(drawn)).branch(row);
}

/// Selection sampling: every support of the given size is as likely as any other.
std::vector<double> draw_coefficients(const Recipe& recipe) {
  RandomStream random = stream_for(recipe, Drawn::coefficients);
  std::vector<double> coefficients(recipe.columns);
  Index wanted = recipe.support.value_or(recipe.columns);
  for (Index j = 0; j < recipe.columns; ++j) {
    if (random.uniform() * (recipe.columns - j) >= wanted) continue;
    coefficients[j] = random.gaussian();
    --wanted;
  }
  return coefficients;
}

double draw_noise(const Recipe& recipe, Index row) {
  RandomStream random = stream_for(recipe, Drawn::noise, row);
  if (recipe.noise == Noise::student) return random.student();
  if (recipe.noise == Noise::logistic) return std::log(1 / random.uniform() - 1);
  return recipe.noise == Noise::laplace ? random.laplace() : random.gaussian();
}

/// The runs of zeros in a row have geometric lengths, so the cost is that of the nonzeros.
template <class Visit>
void for_each_drawn_position(const Recipe& recipe, Index row, const Visit& visit) {
  RandomStream random = stream_for(recipe, Drawn::positions, row);
  const double log_zero_chance = std::log1p(-recipe.density.value_or(1));
  for (Index column = 0;; ++column) {
    const double zeros = std::log(random.uniform()) / log_zero_chance;
    if (zeros >= recipe.columns - column) return;
    column += static_cast<Index>(zeros);
    visit(static_cast<std::int32_t>(column));
  }
}

SparseMatrix draw_sparse(const Recipe& recipe, Range rows) {
  SparseMatrix matrix{.rows = rows.size(), .columns = recipe.columns};
  for (Index row = rows.begin; row < rows.end; ++row) {
    RandomStream random = stream_for(recipe, Drawn::values, row);
    for_each_drawn_position(recipe, row, [&](std::int32_t column) {
      matrix.indices.push_back(column);
      matrix.values.push_back(random.gaussian());
    });
    matrix.starts.push_back(std::ssize(matrix.values));
  }
  return matrix;
}

DenseMatrix draw_dense(const Recipe& recipe, Range rows) {
  DenseMatrix matrix{rows.size(), recipe.columns, Array<double>(rows.size() * recipe.columns)};
  const double innovation = std::sqrt(1 - recipe.correlation * recipe.correlation);
  for (Index i = 0; i < matrix.rows; ++i) {
    RandomStream random = stream_for(recipe, Drawn::values, rows.begin + i);
    const Span row = matrix.row(i);
    row[0] = random.gaussian();
    for (Index j = 1; j < matrix.columns; ++j) {
      row[j] = recipe.correlation * row[j - 1] + innovation * random.gaussian();
    }
  }
  return matrix;
}

}  // namespace

void Recipe::check() const {
  const auto require = [](bool holds, std::string_view name, auto value, std::string_view rule) {
    if (!holds) throw InputError(fmt::format("{} is {}, but must be {}", name, value, rule));
  };
  // These bounds keep sizes in bytes, and the sums in `column_norms`, within an Index.
  require(columns >= 1 && columns <= std::numeric_limits<std::int32_t>::max(), "columns", columns,
          "from 1 to 2^31 - 1");
  const Index most_rows = std::min(Index{1} << 38, (Index{1} << 59) / columns);
  require(rows >= 1 && rows <= most_rows, "rows", rows, fmt::format("from 1 to {}", most_rows));
  if (support) {
    require(*support >= 0 && *support <= columns, "support", *support,
            fmt::format("from 0 to the {} columns", columns));
  }
  if (density) {
    require(*density > 0 && *density <= 1, "density", *density, "above 0 and at most 1");
    require(correlation == 0, "correlation", correlation, "0 in a sparse matrix");
  }
  require(std::abs(correlation) < 1, "correlation", correlation, "strictly between -1 and 1");
  require(std::isfinite(noise_scale) && noise_scale >= 0, "the noise scale", noise_scale,
          "finite and at least 0");
}

SyntheticData::SyntheticData(const Communicator& communicator, const Recipe& recipe)
    : recipe_(recipe) {
  recipe_.check();
  coefficients_ = agree(communicator, [&] { return draw_coefficients(recipe_); });
  if (recipe_.unit_columns) norms_ = column_norms(communicator);
}

Index SyntheticData::batch_rows() const {
  constexpr double batch_entries = 1 << 20;
  const double row_entries = recipe_.density.value_or(1) * recipe_.columns + 1;
  return static_cast<Index>(std::ceil(batch_entries / row_entries));
}

Index SyntheticData::count_nonzeros(Range rows) const {
  Index count = 0;
  for (Index row = rows.begin; row < rows.end; ++row) {
    for_each_drawn_position(recipe_, row, [&](std::int32_t /*column*/) { ++count; });
  }
  return count;
}

Sample SyntheticData::draw(Range rows) const {
  Sample sample{draw_unscaled(rows), Array<double>(rows.size())};
  for (Index i = 0; i < rows.size(); ++i) {
    sample.target[i] = recipe_.noise_scale * draw_noise(recipe_, rows.begin + i);
  }
  kernels::for_each_entry(sample.features, [&](Index i, Index j, double& value) {
    if (!norms_.empty() && norms_[j] > 0) value /= norms_[j];
    sample.target[i] += value * coefficients_[j];
  });
  if (recipe_.noise == Noise::logistic) {
    for (double& value : sample.target) value = value > 0 ? 1 : -1;
  }
  return sample;
}

Matrix SyntheticData::draw_unscaled(Range rows) const {
  if (recipe_.density) return draw_sparse(recipe_, rows);
  return draw_dense(recipe_, rows);
}

// Squares are summed as fixed-point digits: unlike sums of doubles, sums of integers do not depend
// on their order, and so not on the number of ranks.
std::vector<double> SyntheticData::column_norms(const Communicator& communicator) const {
  constexpr Index digits = 3;
  constexpr double base = 1 << 24;
  const Range share = even_share(communicator, recipe_.rows);
  std::vector<Index> sums;
  agree(communicator, [&] {
    sums.resize(recipe_.columns * digits);
    for (Index first = share.begin; first < share.end; first += batch_rows()) {
      Matrix batch = draw_unscaled(overlap(share, {first, first + batch_rows()}));
      kernels::for_each_entry(batch, [&](Index /*row*/, Index j, double value) {
        double rest = value * value;
        for (Index d = 0; d < digits; ++d) {
          const auto digit = static_cast<Index>(rest * base);
          sums[j * digits + d] += digit;
          rest = rest * base - digit;
        }
      });
    }
  });
  communicator.sum_each(sums);

  std::vector<double> norms(recipe_.columns);
  for (Index j = 0; j < recipe_.columns; ++j) {
    double square = 0;
    for (Index d = digits - 1; d >= 0; --d) square = (square + sums[j * digits + d]) / base;
    norms[j] = std::sqrt(square);
  }
  return norms;
}

}  // namespace cleave::models
