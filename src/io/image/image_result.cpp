#include "io/image/image_result.hpp"

#include "io/hdf5/storage_check.hpp"
#include "io/image/image_file.hpp"
#include "io/result/result_file.hpp"
#include "models/imaging/strips.hpp"
#include "parallel/agree.hpp"

namespace cleave::io {

void write_image_result(const Communicator& communicator, const std::string& path,
                        const ImageRecord& record, const Restored& restored,
                        const Options& options) {
  const Image& image = restored.image;
  hdf5::Output file(communicator, path);
  write_image_record(file, record, options);
  file.set_attribute("/", "rho0", restored.rho0);
  std::vector<Index> shape = {image.rows, image.columns};
  if (image.channels > 1) shape.push_back(image.channels);
  file.create_dataset<double>("/image", shape);
  file.write_rows<double>("/image", own_block(communicator, image.rows).begin, image.values);
  file.write_joined<double>("/multiplier", restored.multiplier);
  file.close();
}

Restored read_image_start(const Communicator& communicator, const std::string& path,
                          const hdf5::Listener& listener) {
  const bool is_result = agree(communicator, [&] {
    return hdf5::is_hdf5(path) && hdf5::Input::open(path).has("multiplier") &&
           open_result(path, image_kind).is_group();
  });
  Restored start{.image = read_image(communicator, path, "image", listener)};
  if (!is_result) return start;
  const Strips strips{communicator, start.image.rows, start.image.columns, start.image.channels};
  agree(communicator, [&] {
    const hdf5::Input result = open_result(path, image_kind);
    const hdf5::Input multiplier = fully_written(result.at("multiplier"));
    const Index per_row = 2 * strips.width();
    if (multiplier.length() != per_row * strips.rows)
      multiplier.refuse("must have two entries for each of /image");
    start.multiplier.resize(2 * strips.size());
    if (!strips.own.empty())
      multiplier.read({per_row * strips.own.begin, per_row * strips.own.end},
                      Span(start.multiplier));
    start.rho0 = result.attribute<double>("rho0");
  });
  return start;
}

}  // namespace cleave::io
