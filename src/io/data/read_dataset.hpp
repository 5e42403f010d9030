#pragma once

#include <functional>

#include "cleave/data_files.hpp"
#include "cleave/regression.hpp"
#include "io/sizing.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// The split with less traffic for a matrix of this shape.
[[nodiscard]] inline Split split_for_shape(const DataShape& shape) {
  return shape.columns > shape.rows && !shape.has_dominant_factor() ? Split::columns : Split::rows;
}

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
