#include "io/data/table/level_estimate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>

#include "io/data/table/row_reader.hpp"
#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

/// Counts different words in fixed memory: HyperLogLog (Flajolet, Fusy, Gandouet and Meunier,
/// 2007).
class DistinctCounter {
 public:
  void add(std::string_view word) {
    const std::uint64_t hash = std::hash<std::string_view>()(word);
    std::uint8_t& longest = runs_[hash % registers];
    longest = std::max(longest, static_cast<std::uint8_t>(std::countl_zero(hash) + 1));
  }

  /// Collective.
  [[nodiscard]] Index estimate(const Communicator& communicator) const {
    std::vector<double> runs(runs_.begin(), runs_.end());
    communicator.max_each(runs);
    constexpr double m = registers;
    double sum = 0;
    for (const double run : runs) sum += std::exp2(-run);
    const double raw = bias_correction * m * m / sum;
    const auto unused = static_cast<double>(std::ranges::count(runs, 0.0));
    // Few words are counted better by the registers that they leave unused.
    return std::llround(raw <= 2.5 * m && unused > 0 ? m * std::log(m / unused) : raw);
  }

 private:
  /// The standard error is 1.04 over the root of this.
  static constexpr std::size_t registers = std::size_t{1} << 14;
  static constexpr double bias_correction = 0.7213;

  std::vector<std::uint8_t> runs_ = std::vector<std::uint8_t>(registers);
};

/// A feature that is named as a factor, or whose first rows are not numbers.
struct PossibleFactor {
  Index column = 0;
  bool is_factor = false;
  DistinctCounter levels;
};

/// Returns the number of complete rows.
Index count_piece(const DataRequest& request, const TableLayout::File& file, const TextPiece& piece,
                  std::span<PossibleFactor> factors) {
  const std::vector<std::string>& marks = request.table.missing_marks;
  const auto is_gap = [&](std::string_view cell) {
    if (cell.empty()) return true;
    return marks.empty() ? !is_digit(cell.back()) && is_missing(cell)
                         : std::ranges::count(marks, cell) > 0;
  };
  RowReader reader(file.header, request.table, false);
  Index rows = 0;
  for_each_line(piece, [&](LineReader& lines) {
    const std::optional<Cells> cells = reader.read(lines);
    if (!cells) return;
    const auto cell_at = [row = *cells](Index position) { return trim(row[position]); };
    if (std::ranges::any_of(file.cells, is_gap, cell_at)) return;
    ++rows;
    for (PossibleFactor& factor : factors) {
      const std::string_view cell = cell_at(file.cells[factor.column]);
      factor.is_factor = factor.is_factor || !is_numeral(cell);
      factor.levels.add(cell);
    }
  });
  return rows;
}

}  // namespace

LevelEstimate estimate_levels(const Communicator& communicator, const DataRequest& request,
                              const TableLayout& layout, std::span<const TextPiece> pieces) {
  const TableLayout::File& first = layout.files.front();
  std::vector<PossibleFactor> factors;
  Index rows = 0;
  agree(communicator, [&] {
    for (Index column = 0; column < layout.features; ++column) {
      const bool is_named = layout.is_categorical(column);
      if (is_named || !first.header.holds_numbers[first.cells[column]])
        factors.push_back({column, is_named});
    }
    if (factors.empty()) return;
    for (const TextPiece& piece : pieces)
      rows += count_piece(request, layout.files[piece.file], piece, factors);
  });
  std::vector<Index> levels(layout.features);
  for (const PossibleFactor& factor : factors) {
    if (communicator.any(factor.is_factor))
      levels[factor.column] = factor.levels.estimate(communicator);
  }
  return {communicator.sum(rows), std::move(levels)};
}

}  // namespace cleave::io
