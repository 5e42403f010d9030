#include "models/imaging/validation.hpp"

#include <fmt/core.h>

#include <array>

#include "kernels/argument_checks.hpp"
#include "kernels/spans.hpp"
#include "models/imaging/data_term.hpp"
#include "parallel/agree.hpp"

namespace cleave::imaging {
namespace {

// Sums of squares must neither overflow nor lose everything.
constexpr double largest_value = 1e100;
/// A kernel's sum below this share of its entries' sizes may be the rounding of 0.
constexpr double least_kernel_sum = 1e-12;

/// Not collective. Entries outside the mask, if there is one, may be anything.
void check_values(const Communicator& communicator, const Image& image, const std::string& name,
                  const Image* mask = nullptr) {
  for (Index j = 0; j < std::ssize(image.values); ++j) {
    if (std::abs(image.values[j]) <= largest_value) continue;
    const Index pixel = j / image.channels;
    if (mask != nullptr && !is_known(*mask, pixel)) continue;
    throw InputError(fmt::format("{} holds {} at [{}, {}], but must be finite and below {}", name,
                                 image.values[j],
                                 own_block(communicator, image.rows).begin + pixel / image.columns,
                                 pixel % image.columns, largest_value));
  }
}

void check_size(const Image& image, const std::string& name, const Image& like) {
  if (image.rows == like.rows && image.columns == like.columns) return;
  throw InputError(fmt::format("{} has {} rows and {} columns, but the image has {} and {}", name,
                               image.rows, image.columns, like.rows, like.columns));
}

void check_mask(const Communicator& communicator, const Restoration& restoration,
                const std::string& name) {
  const Image& mask = restoration.mask;
  agree(communicator, [&] { check_size(mask, name, restoration.data); });
  check_strip(communicator, mask, name);
  agree(communicator, [&] { check_values(communicator, mask, name); });
  if (communicator.all(std::ranges::all_of(mask.values, [](double value) { return value == 0; })))
    throw InputError(name + " is 0 everywhere, so nothing is known");
}

/// Not collective.
void check_psf(const DenseMatrix& psf, const std::string& name, const Image& image) {
  if (psf.rows < 1 || psf.columns < 1 || std::ssize(psf.values) != psf.rows * psf.columns) {
    throw InputError(fmt::format("{} has {} values for {} rows and {} columns", name,
                                 psf.values.size(), psf.rows, psf.columns));
  }
  if (psf.rows > image.rows || psf.columns > image.columns) {
    throw InputError(
        fmt::format("{} has {} rows and {} columns, but must fit in the image's {} and {}", name,
                    psf.rows, psf.columns, image.rows, image.columns));
  }
  const double sizes =
      sum_over({0, std::ssize(psf.values)}, [&](Index k) { return std::abs(psf.values[k]); });
  if (!(sum(psf.values) > least_kernel_sum * sizes)) {
    throw InputError(fmt::format("{} sums to {:.3g}, but must have a finite sum above 0", name,
                                 sum(psf.values)));
  }
}

/// Not collective.
void check_choices(const Restoration& restoration, const PartNames& names) {
  const ImageTask task = restoration.task;
  if (restoration.kappa) check_number("kappa", *restoration.kappa, Rule::positive);
  if ((task == ImageTask::deblur || task == ImageTask::reconstruct) &&
      restoration.fidelity != Fidelity::squared) {
    throw InputError(fmt::format("the fidelity is {}, but {} takes only squared",
                                 to_string(restoration.fidelity), to_string(task)));
  }
  if (task == ImageTask::reconstruct && restoration.data.channels != 2) {
    throw InputError(
        fmt::format("{} must be complex, with two numbers at each frequency, but has {}",
                    names.data, restoration.data.channels));
  }
  if (task == ImageTask::deblur) check_psf(restoration.psf, names.psf, restoration.data);
}

/// Collective. These steer the collectives that follow.
void check_choices_match(const Communicator& communicator, const Restoration& restoration) {
  std::vector<double> own = {static_cast<double>(restoration.task),
                             static_cast<double>(restoration.fidelity),
                             restoration.kappa.value_or(0)};
  if (restoration.task == ImageTask::deblur) {
    own.push_back(static_cast<double>(restoration.psf.rows));
    own.insert(own.end(), restoration.psf.values.begin(), restoration.psf.values.end());
  }
  std::vector<double> on_root = own;
  communicator.broadcast_sequence(on_root);
  if (communicator.any(own != on_root))
    throw InputError("the task, the fidelity, kappa and the kernel must be the same on every rank");
}

}  // namespace

void check_strip(const Communicator& communicator, const Image& image, const std::string& name) {
  const std::array sizes = {image.rows, image.columns, image.channels};
  std::array on_root = sizes;
  communicator.broadcast(on_root);
  agree(communicator, [&] {
    if (std::ranges::min(sizes) < 1 || sizes != on_root) {
      throw InputError(fmt::format(
          "{} has {} rows, {} columns and {} channels on rank {}, but these must be above 0 and "
          "the same on every rank",
          name, image.rows, image.columns, image.channels, communicator.rank()));
    }
    const Index size = Strips{communicator, image.rows, image.columns, image.channels}.size();
    if (std::ssize(image.values) != size) {
      throw InputError(fmt::format("{} has {} values on rank {}, but its strip has {}", name,
                                   image.values.size(), communicator.rank(), size));
    }
  });
}

void check_alike(const Communicator& communicator, const Image& part, const std::string& name,
                 const Image& like) {
  check_strip(communicator, part, name);
  agree(communicator, [&] {
    check_size(part, name, like);
    if (part.channels != like.channels) {
      throw InputError(fmt::format("{} has {} channel{}, but the image has {}", name, part.channels,
                                   part.channels == 1 ? "" : "s", like.channels));
    }
    check_values(communicator, part, name);
  });
}

void check_restoration(const Restoration& restoration, const PartNames& names) {
  const Communicator communicator(restoration.communicator);
  check_strip(communicator, restoration.data, names.data);
  agree(communicator, [&] { check_choices(restoration, names); });
  check_choices_match(communicator, restoration);
  const bool has_mask =
      restoration.task == ImageTask::inpaint || restoration.task == ImageTask::reconstruct;
  if (has_mask) check_mask(communicator, restoration, names.mask);
  agree(communicator, [&] {
    check_values(communicator, restoration.data, names.data,
                 has_mask ? &restoration.mask : nullptr);
  });
}

}  // namespace cleave::imaging
