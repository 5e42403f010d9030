#include "io/synthetic_file.hpp"

#include <array>

#include "io/hdf5/output.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {
namespace {

void create_compressed_rows(hdf5::Output& file, Index rows, Index columns, Index nonzeros) {
  file.create_group("/X");
  file.set_attribute("/X", "encoding-type", "csr_matrix");
  file.set_attribute("/X", "shape", std::array{rows, columns});
  file.create_dataset<double>("/X/data", {nonzeros});
  file.create_dataset<std::int32_t>("/X/indices", {nonzeros});
  file.create_dataset<Index>("/X/indptr", {rows + 1});
}

/// Writes where each row ends; the 0 that precedes them all is left to the caller.
void write_compressed_rows(hdf5::Output& file, SparseMatrix& batch, Index first_row,
                           Index first_entry) {
  for (Index& start : batch.starts) start += first_entry;
  file.write_rows<double>("/X/data", first_entry, batch.values);
  file.write_rows<std::int32_t>("/X/indices", first_entry, batch.indices);
  file.write_rows<Index>("/X/indptr", first_row + 1, std::span(batch.starts).subspan(1));
}

}  // namespace

void write_synthetic(const Communicator& communicator, const std::string& path,
                     const models::SyntheticData& data) {
  const models::Recipe& recipe = data.recipe();
  const Partition shares = Partition::even(recipe.rows, communicator.size());
  const Range share = shares.part(communicator.rank());

  hdf5::Output file(communicator, path);
  file.write_from_root<double>("/true_coefficients", data.true_coefficients());
  file.create_dataset<double>("/y", {recipe.rows});
  Index next_entry = 0;
  if (recipe.density) {
    const Partition entries = Partition::of_sizes(communicator, data.count_nonzeros(share));
    next_entry = entries.part(communicator.rank()).begin;
    create_compressed_rows(file, recipe.rows, recipe.columns, entries.total());
    file.write_rows<Index>("/X/indptr", 0, std::vector<Index>(communicator.is_root() ? 1 : 0));
  } else {
    file.create_dataset<double>("/X", {recipe.rows, recipe.columns});
  }

  // Writing is collective, so every rank takes as many turns as rank 0, whose share is the largest.
  for (Index done = 0; done < shares.part(0).size(); done += data.batch_rows()) {
    const Range rows = overlap(share, {share.begin + done, share.begin + done + data.batch_rows()});
    models::Sample sample = agree(communicator, [&] { return data.draw(rows); });
    file.write_rows<double>("/y", rows.begin, sample.target);
    if (auto* sparse = std::get_if<SparseMatrix>(&sample.features)) {
      write_compressed_rows(file, *sparse, rows.begin, next_entry);
      next_entry += std::ssize(sparse->values);
    } else {
      file.write_rows<double>("/X", rows.begin, std::get<DenseMatrix>(sample.features).values);
    }
  }
  file.close();
}

}  // namespace cleave::io
