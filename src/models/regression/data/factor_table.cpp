#include "models/regression/data/factor_table.hpp"

#include <fmt/core.h>

#include <unordered_set>
#include <utility>

#include "kernels/spans.hpp"
#include "models/regression/data/factor_recognition.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave {
namespace {

/// With few columns, the screening finish and a dense Gram matrix are faster than interior-point
/// steps on all rows. The two cost the same where columns^3 is about this many times the rows.
constexpr double cubed_columns_per_row = 4000;
/// Fewer levels than this, or than one column in so many, are not worth eliminating.
constexpr Index fewest_levels = 100;
constexpr Index columns_per_level = 8;
/// A level that has more than one row in so many would overload its rank in a large job, so it
/// stays shared, unless it is small anyway.
constexpr Index rows_per_owned_row = 1024;
constexpr Index small_level = 20'000;
/// Features with at least this share of entries are stored densely.
constexpr double dense_share = 0.4;

bool has_many_columns(Index rows, Index columns) {
  const auto order = static_cast<double>(columns);
  return columns >= fewest_levels &&
         (columns > largest_gram_order ||
          order * square(order) > cubed_columns_per_row * static_cast<double>(rows));
}

std::vector<bool> absorbed_columns(const Dataset& data) {
  if (data.absorbed.empty()) return {};
  if (data.split != Split::rows)
    throw InputError("data with absorbed columns must be split by rows");
  std::vector<bool> is_absorbed(data.feature_names.size(), false);
  for (const std::string& column : data.absorbed) {
    const auto category = std::ranges::find(data.categories, column, &Category::column);
    if (category == data.categories.end())
      throw InputError(
          fmt::format("the absorbed column '{}' is not one of the data's categories", column));
    const std::unordered_set<std::string_view> levels(category->levels.begin(),
                                                      category->levels.end());
    const std::string prefix = column + "=";
    for (std::size_t j = 0; j < is_absorbed.size(); ++j) {
      const std::string_view name = data.feature_names[j];
      if (name.starts_with(prefix) && levels.contains(name.substr(prefix.size())))
        is_absorbed[j] = true;
    }
  }
  return is_absorbed;
}

SparseMatrix without_zeros(const DenseMatrix& dense) {
  SparseMatrix sparse{.rows = dense.rows, .columns = dense.columns};
  for (Index i = 0; i < dense.rows; ++i) {
    for (std::int32_t j = 0; j < dense.columns; ++j) {
      if (dense.row(i)[j] == 0) continue;
      sparse.indices.push_back(j);
      sparse.values.push_back(dense.row(i)[j]);
    }
    sparse.starts.push_back(std::ssize(sparse.values));
  }
  return sparse;
}

/// Where each source column goes.
class Assignment {
 public:
  Assignment(const RecognisedFactors& found, Index rows, Index columns) : places_(columns) {
    std::vector<std::vector<Index>> shared;
    for (const Range run : found.runs) {
      shared.emplace_back();
      for (Index j = run.begin; j < run.end; ++j) {
        const bool is_owned = shared.size() == 1 &&
                              found.counts[j] <= std::max(small_level, rows / rows_per_owned_row);
        if (is_owned) {
          places_[j] = {owned, static_cast<std::int32_t>(level_sources.size())};
          level_counts.push_back(found.counts[j]);
        }
        (is_owned ? level_sources : shared.back()).push_back(j);
      }
    }
    std::erase(shared, std::vector<Index>());
    std::vector<Index> indicators;
    for (const std::vector<Index>& factor : shared) {
      for (const Index j : factor) {
        places_[j] = {static_cast<std::int32_t>(factor_starts.size() - 1),
                      static_cast<std::int32_t>(indicators.size())};
        indicators.push_back(j);
      }
      factor_starts.push_back(std::ssize(indicators));
    }
    for (Index j = 0; j < columns; ++j) {
      if (places_[j].factor != feature) continue;
      places_[j].position = static_cast<std::int32_t>(features_++);
      shared_sources.push_back(j);
    }
    shared_sources.insert(shared_sources.end(), indicators.begin(), indicators.end());
  }

  /// Collective. Returns the features, and sets each row's level and codes.
  Matrix split(const Communicator& communicator, const SparseMatrix& rows,
               Array<std::int32_t>& levels, Array<std::int32_t>& codes) const {
    const Index factors = std::ssize(factor_starts) - 1;
    levels.assign(rows.rows, static_cast<std::int32_t>(level_sources.size()));
    codes.assign(rows.rows * factors, static_cast<std::int32_t>(factor_starts.back()));
    const Index entries =
        std::ranges::count(rows.indices, feature, [&](Index j) { return places_[j].factor; });
    const bool is_dense =
        static_cast<double>(communicator.sum(entries)) >=
        dense_share * static_cast<double>(communicator.sum(rows.rows) * features_);
    DenseMatrix dense{rows.rows, features_,
                      Array<double>(is_dense ? rows.rows * features_ : 0, 0.0)};
    SparseMatrix sparse{.rows = rows.rows, .columns = features_};
    for (Index i = 0; i < rows.rows; ++i) {
      for (Index k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
        const auto [factor, position] = places_[rows.indices[k]];
        if (factor != feature) {
          (factor == owned ? levels[i] : codes[i * factors + factor]) = position;
        } else if (is_dense) {
          dense.values[i * features_ + position] = rows.values[k];
        } else {
          sparse.indices.push_back(position);
          sparse.values.push_back(rows.values[k]);
        }
      }
      if (!is_dense) sparse.starts.push_back(std::ssize(sparse.values));
    }
    return is_dense ? Matrix(std::move(dense)) : Matrix(std::move(sparse));
  }

  std::vector<Index> shared_sources;
  std::vector<Index> level_sources;
  std::vector<Index> level_counts;
  std::vector<Index> factor_starts = {0};

 private:
  static constexpr std::int32_t feature = -1;
  static constexpr std::int32_t owned = -2;
  struct Place {
    std::int32_t factor = feature;  ///< Or one of the shared ones, counted from 0.
    std::int32_t position = 0;
  };

  std::vector<Place> places_;
  Index features_ = 0;
};

}  // namespace

std::optional<FactorTable> extract_factors(const Communicator& communicator, Dataset& data) {
  std::vector<bool> is_absorbed = absorbed_columns(data);
  const bool must = !data.absorbed.empty();
  if (must && std::holds_alternative<DenseMatrix>(data.features))
    data.features = without_zeros(std::get<DenseMatrix>(data.features));
  const auto* sparse = std::get_if<SparseMatrix>(&data.features);
  if (sparse == nullptr || data.split != Split::rows) return {};
  const Index rows = communicator.sum(sparse->rows);
  if (!must && !has_many_columns(rows, sparse->columns)) return {};
  const RecognisedFactors found = recognise_factors(communicator, *sparse);
  const Index most_levels = found.runs.empty() ? 0 : found.runs.front().size();
  if (!must && most_levels < std::max(fewest_levels, sparse->columns / columns_per_level))
    return {};

  Assignment assignment(found, rows, sparse->columns);
  Array<std::int32_t> levels;
  auto codes = std::make_shared<operators::FactorCodes>();
  data.features = assignment.split(communicator, *sparse, levels, codes->codes);
  LevelOrder order(communicator, levels, assignment.level_counts);
  codes->factor_starts = std::move(assignment.factor_starts);
  codes->codes = order.move(std::move(codes->codes), codes->shared_factors());
  for (Index level = order.own_levels().begin; level < order.own_levels().end; ++level)
    codes->level_starts.push_back(codes->level_starts.back() + assignment.level_counts[level]);
  return FactorTable{std::move(assignment.shared_sources), std::move(assignment.level_sources),
                     std::move(is_absorbed), std::move(codes), std::move(order)};
}

}  // namespace cleave
