#include "io/result/image_record.hpp"

#include "io/result/result_file.hpp"

namespace cleave::io {

void write_image_record(hdf5::Output& file, const ImageRecord& record, const Options& options) {
  write_result_header(file, image_kind, record.summary, options);
  file.set_attribute("/", "task", record.task);
  file.set_attribute("/", "fidelity", record.fidelity);
  file.set_attribute("/", "kappa", record.kappa);
  file.set_attribute("/", "rows", record.rows);
  file.set_attribute("/", "columns", record.columns);
  file.set_attribute("/", "channels", record.channels);
  if (record.psnr) file.set_attribute("/", "psnr", *record.psnr);
}

ImageRecord read_image_record(const std::string& path) {
  const hdf5::Input result = open_result(path, image_kind);
  ImageRecord record{read_summary(result),
                     result.text_attribute("task"),
                     result.text_attribute("fidelity"),
                     result.attribute<double>("kappa"),
                     result.attribute<Index>("rows"),
                     result.attribute<Index>("columns"),
                     result.attribute<Index>("channels")};
  if (result.has_attribute("psnr")) record.psnr = result.attribute<double>("psnr");
  return record;
}

}  // namespace cleave::io
