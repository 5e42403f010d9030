#include "kernels/spans.hpp"
#include "models/imaging/data_term.hpp"
#include "models/imaging/fourier_samples.hpp"
#include "models/imaging/strips.hpp"
#include "models/imaging/validation.hpp"

namespace cleave {

Range strip_of(MPI_Comm communicator, Index rows) {
  return own_block(Communicator(communicator), rows);
}

double psnr(MPI_Comm communicator, const Image& image, const Image& reference) {
  const Communicator ranks(communicator);
  imaging::check_strip(ranks, image, "the image");
  imaging::check_alike(ranks, reference, "the reference", image);
  const double squares = ranks.sum(sum_over({0, std::ssize(image.values)}, [&](Index j) {
    return square(image.values[j] - reference.values[j]);
  }));
  return -10 * std::log10(squares / (image.rows * image.columns * image.channels));
}

OperatorPtr fourier_samples(const Image& mask) {
  imaging::check_strip(Communicator(MPI_COMM_SELF), mask, "the mask");
  std::vector<operators::Transform::Frequency> frequencies;
  for (Index pixel = 0; pixel < mask.rows * mask.columns; ++pixel) {
    if (imaging::is_known(mask, pixel))
      frequencies.push_back({pixel / mask.columns, pixel % mask.columns});
  }
  return operators::fourier_samples(mask.rows, mask.columns, std::move(frequencies));
}

std::string_view to_string(ImageTask task) {
  switch (task) {
    case ImageTask::denoise:
      return "denoise";
    case ImageTask::deblur:
      return "deblur";
    case ImageTask::inpaint:
      return "inpaint";
    case ImageTask::reconstruct:
      return "reconstruct";
  }
  return "unknown";
}

std::string_view to_string(Fidelity fidelity) {
  if (fidelity == Fidelity::squared) return "squared";
  return fidelity == Fidelity::l1 ? "l1" : "l2";
}

}  // namespace cleave
