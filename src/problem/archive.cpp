#include "problem/archive.hpp"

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
  Checksum variables;
  for (auto& [hash, extent] : extents) {
    extent.begin = total;
    total += extent.size;
    variables.add(hash, extent.size);
  }

  std::vector<Index> positions(layout.columns.size());
  for (BlockId id = 0; id < layout.blocks.size(); ++id) {
    if (!is_listed(id)) continue;
    const ProblemBlock& block = parts_of(problem).blocks[id];
    const Extent& extent = extents[hash_of_name(block.name)];
    const Index first = extent.begin + (block.shared ? 0 : extent.on_lower_ranks);
    for (Index j = 0; j < block.size; ++j) positions[layout.blocks[id].range.begin + j] = first + j;
  }
  return {Reordering(communicator, positions_in(layout.row_map.owned()), problem.rows()),
          Reordering(communicator, positions, total), variables.value()};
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

void Archive::own(const std::string& name, Span values) {
  if (has_same_ranks_) store_.joined(name, values);
}

}  // namespace cleave
