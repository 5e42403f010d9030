#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/dataset.hpp"
#include "cleave/options.hpp"
#include "cleave/regression.hpp"
#include "io/sizing.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// The split with less traffic for a matrix of this shape.
[[nodiscard]] constexpr Split split_for_shape(Index rows, Index columns) {
  return columns > rows ? Split::columns : Split::rows;
}

enum class Format { csv, tsv, libsvm, matrix_market, hdf5 };

/// How CSV and TSV files are written. What is unset is guessed.
struct TableOptions {
  std::optional<char> separator;  ///< A space stands for any run of blanks.
  std::optional<char> decimal_mark;
  std::optional<bool> has_header;
  std::optional<bool> has_row_names;
  std::optional<bool> has_comments;
  std::optional<bool> has_footer;
  std::optional<Index> skip;  ///< Lines above the table.
  std::string encoding;       ///< A name that iconv knows, or none.
  /// What stands for a missing value, beside an empty cell. If none, NA and the like do.
  std::vector<std::string> missing_marks;

  bool operator==(const TableOptions&) const = default;
};

/// The data files of a fit, and the flags that say how to read them.
struct DataRequest {
  std::vector<std::string> paths;  ///< Consecutive rows of one data set.
  std::optional<Format> format;    ///< Detected from the content if unset.
  std::optional<Split> split;      ///< Chosen by split_for_shape if unset.
  std::optional<std::string> target;
  std::optional<std::string> weights;
  std::vector<std::string> drop;
  std::vector<std::string> categorical;
  std::optional<std::string> rhs;
  TableOptions table;
  // The names of HDF5 objects, in place of /X and /feature_names.
  std::optional<std::string> matrix;
  std::optional<std::string> names;
  std::optional<bool> transpose;  ///< If unset, a dense matrix that MATLAB saved is.
  bool refuse_missing = false;
  bool target_is_label = false;  ///< Whether a table's target may be text.
  /// Set to read rows for this fit to predict. No target or weight is then read, a table gives the
  /// fit's columns alone, and Dataset::target is 1 for a row with a missing value and otherwise 0.
  const Fit* fit = nullptr;
  /// If set, it receives the shape, and no data is read.
  std::function<void(const DataShape&)> on_shape_alone;
  /// Receives guesses and warnings, the same on every rank.
  std::function<void(Severity, std::string_view)> on_message;
};

/// Collective. Every number in the result is finite, and no weight is negative. Bad input throws
/// the same InputError on every rank.
[[nodiscard]] Dataset read_dataset(const Communicator& communicator, const DataRequest& request);

}  // namespace cleave::io
