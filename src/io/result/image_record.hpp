#pragma once

#include <optional>
#include <string>

#include "cleave/options.hpp"

namespace cleave::io {

namespace hdf5 {
class Output;
}

inline constexpr std::string_view image_kind = "image";

/// What is printed of a restored image. A build without imaging can show it too.
struct ImageRecord {
  Summary summary;
  std::string task;
  std::string fidelity;
  double kappa = 0;
  Index rows = 0;
  Index columns = 0;
  Index channels = 1;
  std::optional<double> psnr;
};

/// Collective. Writes all of a result file but its arrays.
void write_image_record(hdf5::Output& file, const ImageRecord& record, const Options& options);

/// Not collective. Throws InputError unless the file is the result of a restoration.
[[nodiscard]] ImageRecord read_image_record(const std::string& path);

}  // namespace cleave::io
