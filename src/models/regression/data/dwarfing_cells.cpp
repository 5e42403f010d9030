#include "models/regression/data/dwarfing_cells.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "kernels/entries.hpp"
#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave {
namespace {

/// Rows that say what is typical of a dense column.
constexpr Index sampled_rows = 128;
/// A column is examined if its largest cell is this many times a typical one.
constexpr double suspect_ratio = 1e3;
/// Its large cells dwarf the rest if the least of them is this many times the greatest of those.
/// A long tail has no such gap.
constexpr double least_gap = 1e2;
/// With fewer ordinary cells than this, nothing is typical.
constexpr Index fewest_ordinary = 5;
/// Columns that are examined, the most suspect first, and columns that are warned of.
constexpr std::size_t most_examined = 32;
constexpr std::size_t most_described = 5;

// The layout of a double.
constexpr unsigned fraction_bits = 52;
constexpr std::uint64_t exponent_mask = 0x7ff;
/// The exponent's bias of 1023, less the half power that a cell lies above it on average.
constexpr double mean_exponent_bias = 1022.5;

/// The sum of the binary exponents of the cells that are not 0, and their count, for each column.
class ExponentSums {
 public:
  explicit ExponentSums(Index columns) : sums_(2 * columns, 0) {}

  void add(Index column, double cell) {
    sums_[2 * column] +=
        static_cast<Index>(std::bit_cast<std::uint64_t>(cell) >> fraction_bits & exponent_mask);
    sums_[2 * column + 1] += cell != 0 ? 1 : 0;
  }
  [[nodiscard]] std::span<Index> numbers() { return sums_; }
  [[nodiscard]] double geometric_mean(Index column) const {
    const auto count = static_cast<double>(sums_[2 * column + 1]);
    return count == 0
               ? 1
               : std::exp2(static_cast<double>(sums_[2 * column]) / count - mean_exponent_bias);
  }

 private:
  std::vector<Index> sums_;
};

/// Calls visit(row) for the sampled rows in a range, which are the same for any number of ranks.
template <class Visit>
void for_each_sampled(Index total, Range range, const Visit& visit) {
  const Index stride = total / sampled_rows + 1;
  for (Index k = range.begin / stride; k * stride < range.end; ++k) {
    if (const Index row = sampled_position(k, stride); range.contains(row)) visit(row);
  }
}

/// A column's cells on either side of a level.
struct TwoGroups {
  double level;
  double least_large = infinity;
  double greatest_small = 0;
  Index large = 0;
  Index small = 0;                                      ///< But not 0.
  Index first_row = std::numeric_limits<Index>::max();  ///< Of a large cell, over all ranks.
  double first_cell = 0;

  void add(Index row, double cell) {
    if (std::abs(cell) < level) {
      greatest_small = std::max(greatest_small, std::abs(cell));
      small += cell != 0 ? 1 : 0;
      return;
    }
    least_large = std::min(least_large, std::abs(cell));
    if (large++ > 0) return;
    first_row = row;
    first_cell = cell;
  }
  /// Collective.
  void unite(const Communicator& communicator) {
    const Index own_first = first_row;
    std::array<double, 3> largest = {-least_large, greatest_small, -static_cast<double>(first_row)};
    communicator.max_each(largest);
    const bool is_first = large > 0 && static_cast<double>(own_first) == -largest[2];
    std::array<double, 3> sums = {static_cast<double>(large), static_cast<double>(small),
                                  is_first ? first_cell : 0};
    communicator.sum_each(sums);
    *this = {level,
             -largest[0],
             largest[1],
             static_cast<Index>(sums[0]),
             static_cast<Index>(sums[1]),
             sums[0] > 0 ? static_cast<Index>(-largest[2]) : 0,
             sums[2]};
  }
  [[nodiscard]] bool dwarfs() const {
    return small >= std::max(large, fewest_ordinary) && least_large >= least_gap * greatest_small;
  }
};

struct Suspect {
  Index column;  ///< Global.
  double largest;
  double typical;
};

/// Collective.
std::vector<Suspect> suspect_features(const RegressionData& data) {
  std::vector<Suspect> suspects;
  const auto keep_the_worst = [&] {
    std::ranges::sort(suspects, {},
                      [](const Suspect& s) { return std::pair(s.typical / s.largest, s.column); });
    suspects.resize(std::min(suspects.size(), most_examined));
  };
  const ColumnStatistics& statistics = data.statistics;
  for (Index j = 0; j < data.own_columns.size(); ++j) {
    if (statistics.largest[j] >= suspect_ratio * statistics.typical[j] && statistics.shifts[j] == 0)
      suspects.push_back(
          {data.own_columns.begin + j, statistics.largest[j], statistics.typical[j]});
  }
  keep_the_worst();
  if (data.split == Split::rows) return suspects;
  suspects = data.communicator.concatenate<Suspect>(suspects);
  keep_the_worst();
  return suspects;
}

/// This rank's part of the groups of each suspect.
std::vector<TwoGroups> group_features(const RegressionData& data,
                                      std::span<const Suspect> suspects) {
  std::vector<TwoGroups> groups;
  for (const Suspect& suspect : suspects)
    groups.push_back({std::sqrt(suspect.largest * suspect.typical)});
  if (groups.empty()) return groups;
  const auto* dense = std::get_if<DenseMatrix>(data.matrix.get());
  if (data.split == Split::columns) {
    for (std::size_t k = 0; k < groups.size(); ++k) {
      if (!data.own_columns.contains(suspects[k].column)) continue;
      kernels::for_each_in_row(*data.matrix, suspects[k].column - data.own_columns.begin,
                               [&](Index row, double cell) { groups[k].add(row, cell); });
    }
  } else if (dense != nullptr) {
    for (Index i = 0; i < dense->rows; ++i) {
      for (std::size_t k = 0; k < groups.size(); ++k)
        groups[k].add(data.own_rows.begin + i, dense->row(i)[suspects[k].column]);
    }
  } else {
    std::vector<TwoGroups*> group_of(data.columns, nullptr);
    for (std::size_t k = 0; k < groups.size(); ++k) group_of[suspects[k].column] = &groups[k];
    kernels::for_each_entry(*data.matrix, [&](Index i, Index j, double cell) {
      if (group_of[j] != nullptr) group_of[j]->add(data.own_rows.begin + i, cell);
    });
  }
  return groups;
}

/// Collective. The same for the target or the weights. It is empty unless they are suspect.
std::optional<TwoGroups> group_vector(const RegressionData& data, ConstSpan cells) {
  ExponentSums sums(1);
  for_each_sampled(data.rows, data.own_rows,
                   [&](Index row) { sums.add(0, cells[row - data.own_rows.begin]); });
  data.communicator.sum_each(sums.numbers());
  const double largest = data.communicator.max(largest_size(cells));
  if (largest < suspect_ratio * sums.geometric_mean(0)) return {};
  TwoGroups groups{std::sqrt(largest * sums.geometric_mean(0))};
  for (Index i = 0; i < std::ssize(cells); ++i) groups.add(data.own_rows.begin + i, cells[i]);
  return groups;
}

/// Collective. A row of the data as the user knows it.
std::string name_row(const RegressionData& data, Index row,
                     const std::function<std::string(Index)>& place_of_row) {
  const Communicator& communicator = data.communicator;
  const bool is_own = data.own_rows.contains(row);
  // Rows of weight 0 have gone, but still count for the user.
  Index given = row - data.own_rows.begin;
  for (Index i = 0; is_own && i < std::ssize(data.is_kept) && i <= given; ++i)
    given += data.is_kept[i] ? 0 : 1;
  const Index own_given = data.is_kept.empty() ? data.own_rows.size() : std::ssize(data.is_kept);
  const Index first = Partition::of_sizes(communicator, own_given).part(communicator.rank()).begin;
  std::string place = agree(communicator, [&] {
    if (!is_own) return std::string();
    return place_of_row ? place_of_row(given) : fmt::format("row {}", first + given + 1);
  });
  communicator.broadcast_sequence(
      place, static_cast<int>(communicator.max<Index>(is_own ? communicator.rank() : 0)));
  return place;
}

}  // namespace

std::vector<double> typical_cells(const RegressionData& data) {
  const bool by_rows = data.split == Split::rows;
  ExponentSums sums(data.own_columns.size());
  const auto* dense = std::get_if<DenseMatrix>(data.matrix.get());
  if (dense == nullptr) {
    kernels::for_each_entry(
        *data.matrix, [&](Index i, Index j, double cell) { sums.add(by_rows ? j : i, cell); });
  } else if (by_rows) {
    for_each_sampled(data.rows, data.own_rows, [&](Index row) {
      const ConstSpan cells = dense->row(row - data.own_rows.begin);
      for (Index j = 0; j < dense->columns; ++j) sums.add(j, cells[j]);
    });
  } else {
    std::vector<Index> rows;
    for_each_sampled(data.rows, {0, data.rows}, [&](Index row) { rows.push_back(row); });
    for (Index j = 0; j < dense->rows; ++j) {
      for (const Index row : rows) sums.add(j, dense->row(j)[row]);
    }
  }
  if (by_rows) data.communicator.sum_each(sums.numbers());
  std::vector<double> typical(data.own_columns.size());
  for (Index j = 0; j < std::ssize(typical); ++j) typical[j] = sums.geometric_mean(j);
  return typical;
}

DwarfingCells find_dwarfing_cells(const RegressionData& data,
                                  const std::function<std::string(Index)>& place_of_row) {
  DwarfingCells result;
  std::vector<std::string>& warnings = result.warnings;
  std::size_t found = 0;
  const auto examine = [&](TwoGroups groups, std::string_view column) {
    groups.unite(data.communicator);
    if (!groups.dwarfs() || ++found > most_described) return groups.dwarfs();
    warnings.push_back(
        fmt::format("{}: {} has {}{}, but its other cells are at most {:.3g} in size. It is fitted "
                    "as given; if it is a code for a missing value, name it with {}",
                    name_row(data, groups.first_row, place_of_row), column, groups.first_cell,
                    groups.large > 1 ? fmt::format(" and {} more like it", groups.large - 1) : "",
                    groups.greatest_small, option_name("TableOptions::missing_marks")));
    return true;
  };
  if (const auto groups = group_vector(data, data.target)) examine(*groups, "the target");
  if (data.communicator.any(!data.weights.is_uniform())) {
    const Array<double> ones(data.weights.is_uniform() ? data.own_rows.size() : 0, 1.0);
    if (const auto groups =
            group_vector(data, data.weights.is_uniform() ? ones : data.weights.values()))
      examine(*groups, "the column of weights");
  }
  const std::vector<Suspect> suspects = suspect_features(data);
  const std::vector<TwoGroups> groups = group_features(data, suspects);
  for (std::size_t k = 0; k < groups.size(); ++k) {
    const Index column = suspects[k].column;
    if (examine(groups[k], fmt::format("column '{}'", data.name_of(column))))
      result.columns.push_back(column);
  }
  if (found > most_described)
    warnings.push_back(fmt::format("{} more columns have such cells", found - most_described));
  return result;
}

}  // namespace cleave
