#include "io/hdf5/matrix_writer.hpp"

#include <array>

namespace cleave::io::hdf5 {

MatrixWriter::MatrixWriter(const Communicator& communicator, Output& file, std::string path,
                           Index own_rows, Index columns, std::optional<Index> nonzeros)
    : file_(file), path_(std::move(path)) {
  const Partition rows = Partition::of_sizes(communicator, own_rows);
  next_row_ = rows.part(communicator.rank()).begin;
  if (!nonzeros) {
    file.create_dataset<double>(path_, {rows.total(), columns});
    return;
  }
  const Partition entries = Partition::of_sizes(communicator, *nonzeros);
  next_entry_ = entries.part(communicator.rank()).begin;
  file.create_group(path_);
  file.set_attribute(path_, "encoding-type", "csr_matrix");
  file.set_attribute(path_, "shape", std::array{rows.total(), columns});
  file.create_dataset<double>(path_ + "/data", {entries.total()});
  file.create_dataset<std::int32_t>(path_ + "/indices", {entries.total()});
  file.create_dataset<Index>(path_ + "/indptr", {rows.total() + 1});
  file.write_rows<Index>(path_ + "/indptr", 0, std::vector<Index>(communicator.is_root() ? 1 : 0));
}

void MatrixWriter::append(const Matrix& rows) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&rows)) {
    Array<Index> ends(sparse->starts.begin() + 1, sparse->starts.end());
    for (Index& end : ends) end += next_entry_;
    file_.write_rows<double>(path_ + "/data", next_entry_, sparse->values);
    file_.write_rows<std::int32_t>(path_ + "/indices", next_entry_, sparse->indices);
    file_.write_rows<Index>(path_ + "/indptr", next_row_ + 1, ends);
    next_entry_ += std::ssize(sparse->values);
  } else {
    file_.write_rows<double>(path_, next_row_, std::get<DenseMatrix>(rows).values);
  }
  next_row_ += row_count(rows);
}

}  // namespace cleave::io::hdf5
