#pragma once

#include <optional>
#include <string>

#include "cleave/matrix.hpp"
#include "io/hdf5/output.hpp"

namespace cleave::io::hdf5 {

/// Writes a matrix that StoredMatrix reads, of which each rank has a run of rows. Every call is
/// collective.
class MatrixWriter {
 public:
  /// `nonzeros` counts this rank's entries of a sparse matrix, and is unset for a dense one.
  MatrixWriter(const Communicator& communicator, Output& file, std::string path, Index own_rows,
               Index columns, std::optional<Index> nonzeros);

  /// This rank's next rows, which may be none.
  void append(const Matrix& rows);

 private:
  Output& file_;
  std::string path_;
  Index next_row_ = 0;
  Index next_entry_ = 0;
};

}  // namespace cleave::io::hdf5
