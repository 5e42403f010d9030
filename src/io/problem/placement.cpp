#include "io/problem/placement.hpp"

#include <algorithm>

#include "methods/scheme.hpp"

namespace cleave::io {
namespace {

double work_of(const BlockOutline& block) {
  return static_cast<double>(block.entries + 4 * block.columns + 1);
}

}  // namespace

std::vector<Placement> place_blocks(std::span<const BlockOutline> blocks, int ranks,
                                    bool keep_whole) {
  // Below this, a block's share of the work is less than its messages would cost.
  constexpr double worth_cutting = 5000;
  double total = 0;
  Index tallest = 0;
  for (const BlockOutline& block : blocks) {
    total += work_of(block);
    tallest = std::max(tallest, block.rows);
  }

  std::vector<Placement> placements(blocks.size());
  double whole_total = 0;
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    const BlockOutline& block = blocks[k];
    // A block with a coordinate for many of the rows decides who owns them, however little its
    // work.
    const bool is_large = work_of(block) > total / (10.0 * ranks) ||
                          (block.rows == block.columns && block.rows * ranks > tallest);
    if (!keep_whole && ranks > 1 && is_large && work_of(block) > worth_cutting) {
      if (block.rows > 4 * block.columns && block.entries >= block.rows) {
        placements[k].kind = Placement::Kind::by_rows;
      } else if (block.separable) {
        placements[k].kind = Placement::Kind::by_columns;
      }
    }
    if (placements[k].kind == Placement::Kind::whole) whole_total += work_of(block);
  }

  // Laid end to end, each whole block goes to the rank in whose stretch its middle lies.
  double before = 0;
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    if (placements[k].kind != Placement::Kind::whole) continue;
    const double middle = before + work_of(blocks[k]) / 2;
    placements[k].owner = std::min(static_cast<int>(middle / whole_total * ranks), ranks - 1);
    before += work_of(blocks[k]);
  }
  return placements;
}

Sizing size_placements(std::span<const BlockOutline> blocks, std::span<const Placement> placements,
                       Index rows, int ranks) {
  std::vector<double> bytes(ranks, 0.0);
  std::vector<double> columns(ranks, 0.0);
  double cut_bytes = 0;
  double cut_columns = 0;
  Index shared = 0;
  Index variables = 0;
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    const auto [kind, owner] = placements[k];
    const auto width = static_cast<double>(blocks[k].columns);
    variables += blocks[k].columns;
    if (kind == Placement::Kind::whole) {
      bytes[owner] += blocks[k].bytes;
      columns[owner] += width;
      continue;
    }
    cut_bytes += blocks[k].bytes / ranks;
    cut_columns += kind == Placement::Kind::by_rows ? width : width / ranks;
    shared += kind == Placement::Kind::by_rows ? blocks[k].columns : 0;
  }
  Sizing sizing = size_share(std::ranges::max(bytes) + cut_bytes, static_cast<double>(rows) / ranks,
                             std::ranges::max(columns) + cut_columns, std::min(rows, variables));
  sizing.iteration = {3, 8 * (shared + 2 * rows + std::ssize(IterationFlags().values()) * ranks)};
  return sizing;
}

}  // namespace cleave::io
