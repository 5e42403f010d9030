#include "io/data/synthetic_file.hpp"

#include "io/hdf5/matrix_writer.hpp"
#include "io/versions.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {

void write_synthetic(const Communicator& communicator, const std::string& path,
                     const models::SyntheticData& data) {
  const models::Recipe& recipe = data.recipe();
  const Partition shares = Partition::even(recipe.rows, communicator.size());
  const Range share = shares.part(communicator.rank());

  hdf5::Output file(communicator, path);
  mark_as(file, data_format);
  file.write_from_root<double>("/true_coefficients", data.true_coefficients());
  file.create_dataset<double>("/y", {recipe.rows});
  hdf5::MatrixWriter matrix(
      communicator, file, "/X", share.size(), recipe.columns,
      recipe.density ? std::optional(data.count_nonzeros(share)) : std::nullopt);

  // Writing is collective, so every rank takes as many turns as rank 0, whose share is the largest.
  for (Index done = 0; done < shares.part(0).size(); done += data.batch_rows()) {
    const Range rows = overlap(share, {share.begin + done, share.begin + done + data.batch_rows()});
    const models::Sample sample = agree(communicator, [&] { return data.draw(rows); });
    file.write_rows<double>("/y", rows.begin, sample.target);
    matrix.append(sample.features);
  }
  file.close();
}

}  // namespace cleave::io
