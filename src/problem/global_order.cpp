#include "problem/global_order.hpp"

#include <map>

#include "kernels/checksum.hpp"
#include "problem/parts.hpp"

namespace cleave {
namespace {

struct Piece {
  Index name_hash;
  Index size;
};

Index hash_of_name(const std::string& name) {
  Checksum checksum;
  checksum.add_bytes(0, name);
  return checksum.value();
}

}  // namespace

GlobalOrder global_order(const Problem& problem, const Layout& layout) {
  const Communicator& communicator = layout.rows.communicator();
  const auto is_listed = [&](BlockId id) {
    return layout.blocks[id].side == Side::columns && !layout.blocks[id].range.empty();
  };
  std::vector<Piece> own;
  for (BlockId id = 0; id < layout.blocks.size(); ++id) {
    const ProblemBlock& block = parts_of(problem).blocks[id];
    if (is_listed(id) && (!block.shared || communicator.is_root()))
      own.push_back({hash_of_name(block.name), block.size});
  }
  const Partition senders = Partition::of_sizes(communicator, std::ssize(own));
  const std::vector<Piece> pieces = communicator.concatenate<Piece>(own, senders.sizes());

  struct Extent {
    Index begin = 0;
    Index on_lower_ranks = 0;
    Index size = 0;
  };
  std::map<Index, Extent> extents;
  for (Index k = 0; k < std::ssize(pieces); ++k) {
    Extent& extent = extents[pieces[k].name_hash];
    extent.size += pieces[k].size;
    if (k < senders.part(communicator.rank()).begin) extent.on_lower_ranks += pieces[k].size;
  }
  Index total = 0;
  std::map<Index, Index> block_sizes;
  for (auto& [hash, extent] : extents) {
    extent.begin = total;
    total += extent.size;
    block_sizes[hash] = extent.size;
  }

  std::vector<Index> positions(layout.columns.size());
  for (BlockId id = 0; id < layout.blocks.size(); ++id) {
    if (!is_listed(id)) continue;
    const ProblemBlock& block = parts_of(problem).blocks[id];
    const Extent& extent = extents[hash_of_name(block.name)];
    const Index first = extent.begin + (block.shared ? 0 : extent.on_lower_ranks);
    for (Index j = 0; j < block.size; ++j) positions[layout.blocks[id].range.begin + j] = first + j;
  }
  return {communicator,
          Reordering(communicator, positions_in(layout.row_map.owned()), problem.rows()),
          Reordering(communicator, positions, total), std::move(block_sizes)};
}

}  // namespace cleave
