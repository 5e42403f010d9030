#include "problem/right_hand_side.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cleave {
namespace {

struct GivenValue {
  Index row;
  Index local;
  double value;
};

/// Calls visit(owner, value) for each entry of c that this rank gives.
template <class Visit>
void for_each_given(const Problem& problem, const RowMap& map, const Visit& visit) {
  for (const Problem::Target& target : problem.targets()) {
    for (const RowMap::Segment& piece : map.cut(target.rows)) {
      for (Index row = piece.rows.begin; row < piece.rows.end; ++row) {
        visit(piece.owner, GivenValue{row, piece.local + row - piece.rows.begin,
                                      target.values[row - target.rows.begin]});
      }
    }
  }
}

}  // namespace

Vector assemble_right_hand_side(const Problem& problem, const Layout& layout) {
  const Communicator& communicator = layout.rows.communicator();
  constexpr double unset = infinity;
  Vector c(layout.rows, unset);
  const Span values = c.write();
  const auto set = [values](const GivenValue& given) {
    if (values[given.local] != unset && values[given.local] != given.value) {
      throw InputError(fmt::format("c[{}] is given as both {} and {}", given.row,
                                   values[given.local], given.value));
    }
    values[given.local] = given.value;
  };

  DeferredError error;
  std::vector<std::vector<GivenValue>> by_owner(communicator.size());
  error.attempt([&] {
    for_each_given(problem, layout.row_map, [&](int owner, const GivenValue& given) {
      owner == communicator.rank() ? set(given) : by_owner[owner].push_back(given);
    });
  });
  std::vector<GivenValue> outgoing;
  std::vector<Index> counts;
  for (const std::vector<GivenValue>& share : by_owner) {
    outgoing.insert(outgoing.end(), share.begin(), share.end());
    counts.push_back(std::ssize(share));
  }
  const Array<GivenValue> received = communicator.exchange<GivenValue>(outgoing, counts);
  error.attempt([&] { std::ranges::for_each(received, set); });
  error.throw_everywhere(communicator);
  std::ranges::replace(values, unset, 0.0);
  return c;
}

}  // namespace cleave
