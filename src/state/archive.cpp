#include "state/archive.hpp"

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

GlobalOrder GlobalOrder::of(const Problem& problem, const Layout& layout) {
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

void Archive::vector(const std::string& name, Side side, Span values) {
  const Reordering& order = side == Side::rows ? order_.rows : order_.columns;
  Array<double> share = is_reading() ? Array<double>(order.share().size()) : order.to_share(values);
  store_.joined(name, share);
  if (is_reading()) order.from_share(share, values);
}

void Archive::point(const std::string& name, Point& point) {
  vector(name + "_y", Side::columns, point.y.write());
  if (point.v.exists()) vector(name + "_v", Side::rows, point.v.write());
  vector(name + "_lambda", Side::rows, point.lambda.write());
}

void Archive::read_common_rows(const std::string& name, Span values) {
  read_stretches(name, {{{0, store_.length_of(name)}, 0}}, order_.rows, values);
}

void Archive::read_common_blocks(const std::string& name,
                                 const std::map<Index, Index>& stored_sizes, Span values) {
  std::map<Index, Range> stored;
  Index total = 0;
  for (const auto& [hash, size] : stored_sizes) {
    stored[hash] = {total, total + size};
    total += size;
  }
  if (total > 0 && total != store_.length_of(name))
    throw UnfitState("the checkpoint's '" + name + "' does not match its list of blocks");
  std::vector<Stretch> common;
  Index begin = 0;
  for (const auto& [hash, size] : order_.block_sizes) {
    if (stored[hash].size() == size) common.push_back({{begin, begin + size}, stored[hash].begin});
    begin += size;
  }
  read_stretches(name, common, order_.columns, values);
}

void Archive::read_stretches(const std::string& name, const std::vector<Stretch>& stretches,
                             const Reordering& order, Span values) {
  const Range own = order.share();
  std::vector<Index> sources;
  std::vector<Index> places;
  for (const auto& [now, stored_begin] : stretches) {
    const Range wanted = overlap(now, own);
    for (Index position = wanted.begin; position < wanted.end; ++position) {
      sources.push_back(stored_begin + position - now.begin);
      places.push_back(position - own.begin);
    }
  }
  const Reordering from_stored(order_.communicator, sources, store_.length_of(name));
  Array<double> stored(from_stored.share().size());
  store_.joined(name, stored);
  Array<double> found(sources.size());
  from_stored.from_share(stored, found);

  Array<double> share(own.size(), 0.0);
  for (std::size_t k = 0; k < found.size(); ++k) share[places[k]] = found[k];
  order.from_share(share, values);
}

void Archive::own(const std::string& name, Span values) {
  if (has_same_ranks_) store_.joined(name, values);
}

}  // namespace cleave
