#include "io/data/row_places.hpp"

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

void RowPlaces::erase(Index row) {
  RowPlaces kept;
  for (const Run& run : runs_) {
    for (const Range side : {Range{0, row}, Range{row + 1, rows_}}) {
      const Range rows = overlap(run.rows, side);
      kept.append(run.file, run.number + rows.begin - run.rows.begin, rows.size());
    }
  }
  *this = std::move(kept);
}

std::vector<Index> RowPlaces::rows_by_file(std::size_t files) const {
  std::vector<Index> counts(files);
  for (const Run& run : runs_) counts[run.file] += run.rows.size();
  return counts;
}

const RowPlaces::Run& RowPlaces::run_of(Index row) const {
  return *std::ranges::upper_bound(runs_, row, {}, [](const Run& run) { return run.rows.end; });
}

std::string RowPlaces::describe(Index row, const Wording& wording) const {
  if (row < 0 || row >= rows_) return {};
  return wording(run_of(row).file, number_of(row));
}

}  // namespace cleave::io
