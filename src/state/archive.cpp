#include "state/archive.hpp"

#include <map>

namespace cleave {

void Archive::vector(const std::string& name, Side side, Span values) {
  const Reordering& order = side == Side::rows ? order_.rows : order_.columns;
  Array<double> share = is_reading() ? Array<double>(order.share().size()) : order.to_share(values);
  store_.joined(name, share);
  if (is_reading()) order.from_share(share, values);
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
