#include "io/row_places.hpp"

#include <algorithm>

#include "parallel/agree.hpp"

namespace cleave::io {

RowPlaces RowPlaces::redistributed(const Communicator& communicator, const Partition& parts) const {
  const Index first = Partition::of_sizes(communicator, rows_).part(communicator.rank()).begin;
  std::vector<Run> leaving;
  std::vector<Index> counts(communicator.size());
  agree(communicator, [&] {
    for (const Run& run : runs_) {
      const Range rows = {first + run.rows.begin, first + run.rows.end};
      for (Index row = rows.begin; row < rows.end; row = leaving.back().rows.end) {
        const int owner = parts.owner(row);
        leaving.push_back(
            {overlap(rows, parts.part(owner)), run.file, run.number + row - rows.begin});
        ++counts[owner];
      }
    }
  });
  const Array<Run> arriving = communicator.exchange<Run>(leaving, counts);
  return agree(communicator, [&] {
    RowPlaces places;
    for (const Run& run : arriving) places.append(run.file, run.number, run.rows.size());
    return places;
  });
}

std::string RowPlaces::describe(Index row, const Wording& wording) const {
  if (row < 0 || row >= rows_) return {};
  const Run& run =
      *std::ranges::upper_bound(runs_, row, {}, [](const Run& each) { return each.rows.end; });
  return wording(run.file, run.number + row - run.rows.begin);
}

}  // namespace cleave::io
