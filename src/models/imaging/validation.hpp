#pragma once

#include <string>

#include "cleave/imaging.hpp"
#include "parallel/communicator.hpp"

// Every call is collective, and throws InputError on all ranks.
namespace cleave::imaging {

/// What messages call the parts of a restoration.
struct PartNames {
  std::string data = "the image";
  std::string mask = "the mask";
  std::string psf = "the kernel";
};

void check_restoration(const Restoration& restoration, const PartNames& names = {});

/// That all ranks give the image one size, and hold their strips of it.
void check_strip(const Communicator& communicator, const Image& image, const std::string& name);

/// That a part is finite, and has the size and the channels of `like`.
void check_alike(const Communicator& communicator, const Image& part, const std::string& name,
                 const Image& like);

/// The size and the channels of a restoration's answer, without values.
[[nodiscard]] inline Image answer_shape(const Restoration& restoration) {
  const Image& data = restoration.data;
  return {data.rows,
          data.columns,
          restoration.task == ImageTask::reconstruct ? 1 : data.channels,
          {},
          data.bits};
}

}  // namespace cleave::imaging
