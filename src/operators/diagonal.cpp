#include "cleave/operators.hpp"

namespace cleave::operators {

OperatorPtr diagonal(const std::vector<double>& entries) {
  const Index size = std::ssize(entries);
  std::vector<Triplet> triplets(size);
  for (Index i = 0; i < size; ++i) triplets[i] = {i, i, entries[i]};
  return sparse(size, size, triplets);
}

}  // namespace cleave::operators
