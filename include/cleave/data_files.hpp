#pragma once

#include <mpi.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/dataset.hpp"
#include "cleave/options.hpp"

namespace cleave {

/// The text formats may be compressed with gzip. docs/formats.md describes each format.
enum class DataFormat { csv, tsv, libsvm, matrix_market, hdf5 };

/// How CSV and TSV files are written. What is unset is guessed from the files.
struct TableOptions {
  std::optional<char> separator;      ///< ',', ';', '\t', '|', or ' ' for any run of blanks.
  std::optional<char> decimal_mark;   ///< '.' or ','. The other one sets thousands apart.
  std::optional<bool> has_header;     ///< Without one, the columns are named "1", "2", ...
  std::optional<bool> has_row_names;  ///< Whether the first column names the rows.
  std::optional<bool> has_comments;   ///< Whether a line that starts with # is a comment.
  std::optional<bool> has_footer;     ///< Whether to leave the last row out, such as one of totals.
  std::optional<Index> skip;          ///< The number of lines above the table.
  std::string encoding;               ///< A name that iconv knows, such as "latin2".
  /// What stands for a missing value, beside an empty cell. If none, NA and the like do.
  std::vector<std::string> missing_marks;

  bool operator==(const TableOptions&) const = default;
};

/// The files of a data set, and how to read them. Every rank passes the same values; the callback
/// may differ. A field that does not apply to the files' format is refused if it is set.
struct DataFiles {
  std::vector<std::string> paths;    ///< Consecutive rows of one data set, all in one format.
  std::optional<DataFormat> format;  ///< Detected from the content if unset.
  /// If unset, data with more columns than rows is split by columns, unless a factor is absorbed or
  /// gives most of them. Other data is split by rows.
  std::optional<Split> split;
  /// The column to predict, which a table must name. In HDF5, the object in place of /y.
  std::optional<std::string> target;
  /// The column of row weights. In HDF5, the object in place of /weights.
  std::optional<std::string> weights;
  std::vector<std::string> drop;         ///< A table's columns to leave out.
  std::vector<std::string> categorical;  ///< A table's columns whose numbers are levels.
  std::optional<std::string> rhs;        ///< The file of the target, for a Matrix Market matrix.
  TableOptions table;
  std::optional<std::string> matrix;  ///< The HDF5 object in place of /X.
  std::optional<std::string> names;   ///< The HDF5 object in place of /feature_names.
  /// Whether an HDF5 matrix is stored transposed. If unset, a dense one that MATLAB saved is.
  std::optional<bool> transpose;
  /// Whether a row with a missing value is an error. Otherwise it is left out.
  bool refuse_missing = false;
  /// Whether a table's target may be text, as a classifier's may.
  bool target_is_label = false;
  /// Called with each guess and warning, the same on every rank. A warning often means that the
  /// files were not read as their author meant, so show these to the user.
  std::function<void(Severity, std::string_view)> on_message;
  /// Columns that are factors, whatever their type and number of levels, and are not penalised. In
  /// HDF5, they are among the stored categories. The split must be by rows.
  std::vector<std::string> absorb;

  /// The paths of all files that are read: `paths`, and then `rhs`.
  [[nodiscard]] std::vector<std::string> all_paths() const;
};

/// Collective. Reads the files, and gives each rank a fair share of the data. A text column becomes
/// an indicator for each level but its first. Every number in the result is finite, and no weight
/// is negative.
///
/// Throws the same InputError on every rank if a file is missing or malformed, if an option does
/// not suit it, or if the data cannot fit in memory. The message gives the place and the cause.
[[nodiscard]] Dataset read_dataset(MPI_Comm communicator, const DataFiles& files);

}  // namespace cleave
