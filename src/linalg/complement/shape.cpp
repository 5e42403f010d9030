#include "linalg/complement/shape.hpp"

#include <algorithm>
#include <numeric>

#include "parallel/local_transpose.hpp"

namespace cleave::linalg {
namespace {

/// Each column of the border costs a product with the core in every factorisation. So a factor
/// joins it only up to this size, and a sparse feature only if this share of the rows have it.
constexpr Index largest_border_factor = 64;
constexpr double border_density = 0.2;

const SparseMatrix* sparse_features(const operators::Design& design) {
  return std::get_if<SparseMatrix>(&design.features().lines());
}

enum class Part { dense, border, core };

ComplementShape arranged(const std::vector<Part>& parts) {
  ComplementShape shape{std::vector<std::int32_t>(parts.size())};
  std::int32_t next = 0;
  for (const Part part : {Part::dense, Part::border, Part::core}) {
    for (std::size_t j = 0; j < parts.size(); ++j) {
      if (parts[j] == part) shape.position[j] = next++;
    }
    if (part == Part::dense) shape.dense = next;
    if (part == Part::border) shape.border = next;
  }
  return shape;
}

std::vector<Part> dense_or(Part otherwise, const NormalSystem& system) {
  const operators::Design& design = system.design;
  std::vector<Part> parts(system.columns.shared(), otherwise);
  const Index first = sparse_features(design) == nullptr ? 0 : design.features().columns();
  std::fill(parts.begin() + first, parts.begin() + std::ssize(design.offsets()), Part::dense);
  return parts;
}

}  // namespace

ComplementShape ComplementShape::all_dense(const NormalSystem& system) {
  return arranged(dense_or(Part::border, system));
}

ComplementShape ComplementShape::bordered(const NormalSystem& system) {
  const operators::Design& design = system.design;
  std::vector<Part> parts = dense_or(Part::core, system);
  if (const SparseMatrix* features = sparse_features(design)) {
    std::vector<Index> counts(features->columns + 1, 0);
    for (const std::int32_t j : features->indices) ++counts[j];
    counts.back() = features->rows;
    system.columns.communicator().sum_each(counts);
    for (Index j = 0; j < features->columns; ++j) {
      if (static_cast<double>(counts[j]) > border_density * static_cast<double>(counts.back()))
        parts[j] = Part::border;
    }
  }
  const auto indicators = parts.begin() + std::ssize(design.offsets());
  const bool has_core_features = std::find(parts.begin(), indicators, Part::core) != indicators;
  Index core_factors = 0;
  for (Index f = 0; design.factors() != nullptr && f < design.factors()->shared_factors(); ++f) {
    const Range columns = {design.factors()->factor_starts[f],
                           design.factors()->factor_starts[f + 1]};
    if (columns.size() > largest_border_factor) {
      ++core_factors;
    } else {
      std::fill(indicators + columns.begin, indicators + columns.end, Part::border);
    }
  }
  ComplementShape shape = arranged(parts);
  shape.is_laplacian = core_factors == 1 && !has_core_features;
  for (Index j = 0; j < shape.order(); ++j) {
    if (parts[j] != Part::core) continue;
    const Index code = j - std::ssize(design.offsets());
    shape.core_blocks.push_back(
        code < 0 ? code : *std::ranges::upper_bound(design.factors()->factor_starts, code));
  }
  return shape;
}

SparseEntries::SparseEntries(const operators::Design& design, const ComplementShape& shape)
    : features_(sparse_features(design)),
      offsets_(design.has_ones() ? nullptr : design.offsets().data()),
      position_(shape.position.data()),
      position_of_code_(position_ + design.offsets().size()) {
  if (const operators::FactorCodes* factors = design.factors()) {
    codes_ = factors->codes.data();
    factor_count_ = factors->shared_factors();
    no_level_ = factors->shared_columns();
  }
}

SparseMatrix group_pattern(const operators::Design& design, const ComplementShape& shape,
                           Index first, bool with_other_rows) {
  const SparseEntries entries(design, shape);
  SparseMatrix groups{.columns = shape.order() - first};
  std::vector<Index> last_group(shape.order(), -1);
  const auto add_group = [&](Range rows) {
    for (Index i = rows.begin; i < rows.end; ++i) {
      entries.for_each_in_row(i, [&](Index position, double /*value*/) {
        if (position >= first && std::exchange(last_group[position], groups.rows) != groups.rows)
          groups.indices.push_back(static_cast<std::int32_t>(position - first));
      });
    }
    std::sort(groups.indices.begin() + groups.starts.back(), groups.indices.end());
    groups.starts.push_back(std::ssize(groups.indices));
    ++groups.rows;
  };
  const operators::FactorCodes* factors = design.factors();
  for (Index level = 0; factors != nullptr && level < factors->levels(); ++level)
    add_group(factors->rows_of(level));
  for (Index i = factors == nullptr ? 0 : factors->level_starts.back();
       with_other_rows && i < design.rows(); ++i)
    add_group({i, i + 1});
  return groups;
}

SparseMatrix core_pattern(const operators::Design& design, const ComplementShape& shape) {
  SparseMatrix groups = group_pattern(design, shape, shape.border, true);
  groups.values.assign(groups.indices.size(), 0.0);
  const SparseMatrix groups_of_column = transposed(groups);
  SparseMatrix core{.rows = shape.core(), .columns = shape.core()};
  std::vector<std::int32_t> last_row(core.rows, -1);
  for (std::int32_t a = 0; a < core.rows; ++a) {
    for (Index k = groups_of_column.starts[a]; k < groups_of_column.starts[a + 1]; ++k) {
      // Each of these groups has a itself, which ends the loop.
      for (Index l = groups.starts[groups_of_column.indices[k]]; groups.indices[l] < a; ++l) {
        if (std::exchange(last_row[groups.indices[l]], a) != a)
          core.indices.push_back(groups.indices[l]);
      }
    }
    std::sort(core.indices.begin() + core.starts.back(), core.indices.end());
    core.indices.push_back(a);
    core.starts.push_back(std::ssize(core.indices));
  }
  core.values.assign(core.indices.size(), 0.0);
  return core;
}

}  // namespace cleave::linalg
