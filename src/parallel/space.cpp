#include "parallel/space.hpp"

#include <numeric>

namespace cleave {

double Space::dot(ConstSpan x, ConstSpan y) const {
  const Index first = counted().begin;
  return communicator_.sum(
      std::transform_reduce(x.begin() + first, x.end(), y.begin() + first, 0.0));
}

std::vector<double> Space::gather(ConstSpan local) const {
  if (own_.total() == 0) return {local.begin(), local.end()};
  std::vector<double> whole = communicator_.concatenate(local.subspan(shared_), own_.sizes());
  whole.insert(whole.begin(), local.begin(), local.begin() + shared_);
  return whole;
}

void Space::select(ConstSpan whole, Span local) const {
  for (Index i = 0; i < size(); ++i) local[i] = whole[global_index(i)];
}

}  // namespace cleave
