#include "io/data/hdf5/fill_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "io/data/readers.hpp"
#include "io/hdf5/gaps.hpp"
#include "io/unite.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io::hdf5 {
namespace {

constexpr Index no_row = std::numeric_limits<Index>::max();
/// One row of zeros may well be data.
constexpr Index zero_rows_at_end = 2;

/// This rank's part of a matrix or a vector, by the rows of the data set.
class HeldRows {
 public:
  HeldRows(ConstSpan values, Range rows, Index width, bool is_transposed)
      : values_(values), rows_(rows), width_(width), is_transposed_(is_transposed) {}

  /// The first of `rows` with an entry for which `test` holds, or no_row.
  template <class Test>
  [[nodiscard]] Index find(Range rows, const Test& test) const {
    const Range own = overlap(rows, rows_);
    for (Index i = own.begin; i < own.end; ++i) {
      for (Index j = 0, row = i - rows_.begin; j < width_; ++j) {
        if (test(values_[is_transposed_ ? j * rows_.size() + row : row * width_ + j])) return i;
      }
    }
    return no_row;
  }

 private:
  ConstSpan values_;
  Range rows_;
  Index width_;
  bool is_transposed_;
};

/// The value that stands for no data, unless it is 0 or 1, which are data more often.
std::optional<double> marker_of(const Input& dataset) {
  std::optional<double> marker = chosen_fill_value(dataset);
  for (const char* name : {"missing_value", "_FillValue"}) {
    if (!dataset.has_attribute(name) || dataset.attribute_is_text(name)) continue;
    const std::vector<double> values = dataset.attribute_list<double>(name);
    if (!values.empty() && std::isfinite(values.front())) marker = values.front();
  }
  return marker == 0.0 || marker == 1.0 ? std::nullopt : marker;
}

/// Collective. Of the entries that hold their dataset's marker, warns of the first.
template <class DatasetOf>
void warn_of_markers(const Communicator& communicator, const DataRequest& request,
                     std::span<const Shard> shards, const HeldRows& held,
                     const DatasetOf& dataset_of) {
  Index row = no_row;
  std::string message;
  agree(communicator, [&] {
    for (const Shard& shard : shards) {
      const Input& dataset = dataset_of(shard);
      const std::optional<double> marker = marker_of(dataset);
      if (marker) row = held.find(shard.rows, [&](double value) { return value == marker; });
      if (!marker || row == no_row) continue;
      message = fmt::format(
          "{}: row [{}] holds the fill value {}, which stands for no data but is read as a number; "
          "write those entries, or remove their rows",
          dataset.place(), row - shard.rows.begin, *marker);
      return;
    }
  });
  const Index least = communicator.min(row);
  if (least != no_row)
    report(request, Severity::warning, first_text(communicator, row == least ? message : ""));
}

/// Collective. Where the first row has fractions, rows of nothing but zeros are not expected.
void warn_of_zero_ends(const Communicator& communicator, const DataRequest& request,
                       std::span<const Shard> shards, std::span<const HeldRows> parts) {
  std::vector<Index> fractions(shards.size());
  std::vector<Index> nonzeros(shards.size());
  for (std::size_t k = 0; k < shards.size(); ++k) {
    const Range rows = shards[k].rows;
    if (rows.size() <= zero_rows_at_end || shards[k].root.has_attribute("format")) continue;
    for (const HeldRows& held : parts) {
      if (held.find({rows.begin, rows.begin + 1}, [](double x) { return x != std::floor(x); }) !=
          no_row)
        ++fractions[k];
      if (held.find({rows.end - zero_rows_at_end, rows.end}, [](double x) { return x != 0; }) !=
          no_row)
        ++nonzeros[k];
    }
  }
  communicator.sum_each(fractions);
  communicator.sum_each(nonzeros);
  for (std::size_t k = 0; k < shards.size(); ++k) {
    if (fractions[k] == 0 || nonzeros[k] > 0) continue;
    report(request, Severity::warning,
           shards[k].matrix.object().place() +
               ": the last rows and their targets are all zero, as if they were never written; "
               "unless that is meant, write them, or shrink the datasets");
    return;
  }
}

}  // namespace

void warn_of_fill_values(const Communicator& communicator, const DataRequest& request,
                         std::span<const Shard> shards, const Dataset& data, Index first) {
  const auto& matrix = std::get<DenseMatrix>(data.features);
  const Index rows = shards.back().rows.end;
  const HeldRows features =
      data.split == Split::rows
          ? HeldRows(matrix.values, {first, first + matrix.rows}, matrix.columns, false)
          : HeldRows(matrix.values, {0, rows}, matrix.rows, true);
  warn_of_markers(communicator, request, shards, features,
                  [](const Shard& shard) -> const Input& { return shard.matrix.object(); });
  if (request.fit != nullptr || !data.labels.empty()) return;
  const HeldRows target(data.target, even_share(communicator, rows), 1, false);
  warn_of_markers(communicator, request, shards, target,
                  [&](const Shard& shard) { return target_of(shard, request); });
  warn_of_zero_ends(communicator, request, shards, std::array{features, target});
}

}  // namespace cleave::io::hdf5
