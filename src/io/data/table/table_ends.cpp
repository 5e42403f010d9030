#include "io/data/table/table_ends.hpp"

#include <algorithm>

#include "kernels/spans.hpp"

namespace cleave::io {
namespace {

/// The numbers of one file as they are summed over the ranks: a record of sums, one of counts, and
/// one for each row at the top and at the bottom, which ends with its line.
class EndRecords {
 public:
  EndRecords(Span numbers, std::size_t file, std::size_t columns)
      : width_(columns + 1), numbers_(numbers.subspan(file * size(columns), size(columns))) {}

  static std::size_t size(std::size_t columns) {
    return (2 + 2 * TableEnds::depth) * (columns + 1);
  }

  [[nodiscard]] Span sums() const { return record(0); }
  [[nodiscard]] Span counts() const { return record(1); }
  [[nodiscard]] Span from_top(Index k) const { return record(2 + k); }
  [[nodiscard]] Span from_bottom(Index k) const { return record(2 + TableEnds::depth + k); }

 private:
  [[nodiscard]] Span record(Index k) const { return numbers_.subspan(k * width_, width_); }

  std::size_t width_;
  Span numbers_;
};

/// Adds this rank's part of a file. `all` is the file's rows, counted from this rank's first.
void add_own_rows(const TableRows& rows, std::span<const Index> columns, Range all,
                  const EndRecords& records) {
  const auto value = [&](Index i, std::size_t j) {
    return columns[j] == rows.cells.columns ? rows.target[i] : rows.cells.row(i)[columns[j]];
  };
  const Range own = overlap(all, {0, rows.cells.rows});
  // A block stays in the cache from one column to the next.
  constexpr Index block_rows = 512;
  for (Index first = own.begin; first < own.end; first += block_rows) {
    const Range block = overlap(own, {first, first + block_rows});
    for (std::size_t j = 0; j < columns.size(); ++j) {
      records.sums()[j] += columns[j] == rows.cells.columns
                               ? sum_over(block, [&](Index i) { return rows.target[i]; })
                               : sum_over(block, [&](Index i) { return value(i, j); });
    }
  }
  std::ranges::fill(records.counts(), static_cast<double>(own.size()));
  const auto copy_row = [&](Index i, Span record) {
    if (!own.contains(i)) return;
    for (std::size_t j = 0; j < columns.size(); ++j) record[j] = value(i, j);
    record.back() = static_cast<double>(rows.places.number_of(i));
  };
  for (Index k = 0; k < TableEnds::depth; ++k) {
    copy_row(all.begin + k, records.from_top(k));
    copy_row(all.end - 1 - k, records.from_bottom(k));
  }
}

TableEnds unpack_ends(const EndRecords& records, std::size_t file, Range all) {
  TableEnds ends{.rows = all.size()};
  for (std::size_t j = 0; j + 1 < records.sums().size(); ++j) {
    ends.sums.push_back({records.sums()[j], static_cast<Index>(records.counts()[j])});
  }
  const auto end_row = [file](Index row, ConstSpan record) {
    return EndRow{row, file, static_cast<Index>(record.back()), {record.begin(), record.end() - 1}};
  };
  for (Index k = 0; k < std::min(TableEnds::depth, all.size()); ++k) {
    ends.top.push_back(end_row(all.begin + k, records.from_top(k)));
    ends.bottom.push_back(end_row(all.end - 1 - k, records.from_bottom(k)));
  }
  return ends;
}

TableEnds join_ends(std::span<const TableEnds> files) {
  TableEnds joined = files.front();
  joined.bottom = files.back().bottom;
  for (const TableEnds& file : files.subspan(1)) {
    joined.rows += file.rows;
    for (std::size_t j = 0; j < joined.sums.size(); ++j) {
      joined.sums[j].sum += file.sums[j].sum;
      joined.sums[j].count += file.sums[j].count;
    }
  }
  return joined;
}

}  // namespace

std::vector<TableEnds> gather_ends(const Communicator& communicator, const TableLayout& layout,
                                   const TableRows& rows, std::span<const Index> columns) {
  const std::size_t files = layout.files.size();
  std::vector<Index> sizes = rows.places.rows_by_file(files);
  communicator.sum_each(sizes);
  const Index first =
      Partition::of_sizes(communicator, rows.cells.rows).part(communicator.rank()).begin;

  std::vector<double> numbers(files * EndRecords::size(columns.size()));
  Index start = -first;
  for (std::size_t file = 0; file < files; start += sizes[file++]) {
    add_own_rows(rows, columns, {start, start + sizes[file]}, {numbers, file, columns.size()});
  }
  for (const auto& [file, sums] : rows.left_out) {
    const EndRecords records(numbers, file, columns.size());
    for (std::size_t j = 0; j < columns.size(); ++j) {
      records.sums()[j] += sums[columns[j]].sum;
      records.counts()[j] += static_cast<double>(sums[columns[j]].count);
    }
  }
  communicator.sum_each(numbers);

  std::vector<TableEnds> ends;
  start = 0;
  for (std::size_t file = 0; file < files; start += sizes[file++]) {
    if (sizes[file] == 0) continue;
    ends.push_back(
        unpack_ends({numbers, file, columns.size()}, file, {start, start + sizes[file]}));
  }
  if (ends.size() > 1) ends.push_back(join_ends(ends));
  return ends;
}

}  // namespace cleave::io
