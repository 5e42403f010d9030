#pragma once

#include "cleave/imaging.hpp"
#include "cli/job.hpp"
#include "cli/solver_flags.hpp"

namespace cleave::cli {

struct ImageArguments {
  ImageTask task = ImageTask::denoise;
  std::string path;
  Fidelity fidelity = Fidelity::squared;
  std::optional<double> kappa;
  std::optional<std::string> psf;
  std::optional<std::string> mask;
  std::optional<std::string> reference;
  std::optional<std::string> picture;
  SolverFlags solver;

  [[nodiscard]] std::string dataset() const {
    return task == ImageTask::reconstruct ? "/fourier" : "image";
  }
  /// The files that define the problem.
  [[nodiscard]] std::vector<std::string> inputs() const {
    std::vector<std::string> paths = {path};
    if (psf) paths.push_back(*psf);
    if (mask) paths.push_back(*mask);
    return paths;
  }
};

/// Collective.
ExitCode run_image(const Communicator& communicator, const ImageArguments& arguments);

}  // namespace cleave::cli
