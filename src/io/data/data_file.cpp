#include "io/data/data_file.hpp"

#include "io/hdf5/categories.hpp"
#include "io/hdf5/matrix_writer.hpp"
#include "io/versions.hpp"

namespace cleave::io {

void write_dataset(const Communicator& communicator, const std::string& path, const Dataset& data,
                   const DataFiles& source) {
  hdf5::Output file(communicator, path);
  mark_as(file, data_format);
  file.set_attribute("/", "rows_dropped", data.rows_dropped);
  const bool is_sparse = std::holds_alternative<SparseMatrix>(data.features);
  hdf5::MatrixWriter(communicator, file, "/X", row_count(data.features),
                     column_count(data.features),
                     is_sparse ? std::optional(entry_count(data.features)) : std::nullopt)
      .append(data.features);
  if (!data.feature_names.empty()) file.write_strings("/feature_names", data.feature_names);
  write_categories(file, data.categories);

  file.write_joined<double>("/y", data.target);
  if (source.target) file.set_attribute("/y", "column", *source.target);
  if (!data.labels.empty()) {
    file.write_strings("/labels", data.labels);
    file.set_attribute("/y", "labels", "/labels");
  }
  if (communicator.any(!data.weights.empty())) {
    file.write_joined<double>("/weights", data.weights);
    if (source.weights) file.set_attribute("/weights", "column", *source.weights);
  }
  file.close();
}

}  // namespace cleave::io
