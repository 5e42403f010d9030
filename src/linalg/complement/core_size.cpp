#include "linalg/complement/core_size.hpp"

#include "kernels/spans.hpp"
#include "linalg/costs.hpp"

namespace cleave::linalg {

std::optional<CoreSize> CoreSize::of(const NormalSystem& system) {
  constexpr double nanoseconds_per_pair = 15;  // Each is found by bisection.
  constexpr double most_pairs = 1e9;           // Their pattern could take 12 GB.
  if (system.whitener != nullptr) return {};
  CoreSize size{ComplementShape::bordered(system)};
  if (size.shape.core() == 0) return {};
  const SparseMatrix groups = group_pattern(system.design, size.shape, size.shape.border, true);
  const double own_pairs = sum_over({0, groups.rows}, [&](Index k) {
    const auto count = static_cast<double>(groups.starts[k + 1] - groups.starts[k]);
    return count * (count - 1) / 2;
  });
  const Communicator& communicator = system.columns.communicator();
  const double most_on_a_rank = communicator.max(own_pairs);
  if (most_on_a_rank > most_pairs) return {};
  size.pairs = communicator.sum(own_pairs) + static_cast<double>(size.shape.core());
  size.form_nanoseconds =
      communicator.max(gram_nanoseconds(system.design)) + nanoseconds_per_pair * most_on_a_rank;
  return size;
}

}  // namespace cleave::linalg
