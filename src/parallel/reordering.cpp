#include "parallel/reordering.hpp"

#include <algorithm>
#include <numeric>

namespace cleave {

Reordering::Reordering(const Communicator& communicator, const std::vector<Index>& positions,
                       Index total)
    : communicator_(communicator),
      shares_(Partition::even(total, communicator.size())),
      order_(positions.size()),
      sent_counts_(communicator.size(), 0) {
  std::iota(order_.begin(), order_.end(), 0);
  if (!std::ranges::is_sorted(positions))
    std::ranges::sort(order_, {}, [&](Index k) { return positions[k]; });
  std::vector<Index> sent;
  for (const Index k : order_) ++sent_counts_[shares_.owner(sent.emplace_back(positions[k]))];
  arriving_ = communicator.exchange<Index>(sent, sent_counts_);
  const Array<Index> counts =
      communicator.exchange<Index>(sent_counts_, std::vector<Index>(communicator.size(), 1));
  arriving_counts_.assign(counts.begin(), counts.end());
}

Array<double> Reordering::to_share(ConstSpan held) const {
  Array<double> sent(order_.size());
  std::ranges::transform(order_, sent.begin(), [held](Index k) { return held[k]; });
  const Array<double> received = communicator_.exchange<double>(sent, sent_counts_);
  const Range own = share();
  Array<double> values(own.size(), 0.0);
  for (std::size_t k = 0; k < received.size(); ++k) values[arriving_[k] - own.begin] = received[k];
  return values;
}

void Reordering::from_share(ConstSpan share, Span held) const {
  Array<double> sent(arriving_.size());
  std::ranges::transform(
      arriving_, sent.begin(),
      [share, first = this->share().begin](Index position) { return share[position - first]; });
  const Array<double> received = communicator_.exchange<double>(sent, arriving_counts_);
  for (std::size_t k = 0; k < received.size(); ++k) held[order_[k]] = received[k];
}

std::vector<Index> positions_in(const std::vector<Range>& ranges) {
  std::vector<Index> positions;
  for (const Range range : ranges) {
    for (Index position = range.begin; position < range.end; ++position)
      positions.push_back(position);
  }
  return positions;
}

}  // namespace cleave
