#pragma once

#include <functional>
#include <span>

#include "cleave/data_files.hpp"
#include "cleave/regression.hpp"
#include "io/sizing.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// The split with less traffic for a matrix of this shape.
[[nodiscard]] constexpr Split split_for_shape(Index rows, Index columns) {
  return columns > rows ? Split::columns : Split::rows;
}

/// The same for data that has these factors. One that gives most of the columns is eliminated by
/// the ranks that hold its rows.
[[nodiscard]] Split split_for_shape(Index rows, Index columns, std::span<const Category> factors);

/// What the readers are asked for.
struct DataRequest : DataFiles {
  /// Set to read rows for this fit to predict. No target or weight is then read, a table gives the
  /// fit's columns alone, and Dataset::target holds each row's offset: what is added to its
  /// prediction. That is 0, or not a number for a row with a missing value.
  const Fit* fit = nullptr;
  /// If set, it receives the shape, and no data is read.
  std::function<void(const DataShape&)> on_shape_alone;
};

/// Collective. See the public `read_dataset`.
[[nodiscard]] Dataset read_dataset(const Communicator& communicator, const DataRequest& request);

}  // namespace cleave::io
