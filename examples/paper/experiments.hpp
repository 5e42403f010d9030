#pragma once

#include <filesystem>
#include <fstream>

#include "vectors.hpp"

// Each experiment runs on the calling rank alone, and writes NAME.csv for report.py.
namespace paper {

/// Section 7.1, with neighbouring columns correlated so. A line holds a method, the optimum, and
/// the objective after each iteration.
void run_lad(Index columns, double correlation, const std::filesystem::path& name);

enum class Model { rof, tv_l1, tv_l2, deblur, inpaint };

/// Tables 1 to 3. The damaged image and the one that `auto` restores go to NAME.damaged.png and
/// NAME.restored.png.
void run_restoration(Model model, const cleave::Image& clean, const std::filesystem::path& name);

/// Table 4, with the same two pictures.
void run_sensing(const cleave::Image& clean, const std::filesystem::path& name);

/// A file whose failures throw.
[[nodiscard]] inline std::ofstream open_csv(const std::filesystem::path& name) {
  std::ofstream file(name.string() + ".csv");
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.precision(17);
  return file;
}

/// One of the paper's methods, for exactly so many iterations.
[[nodiscard]] inline cleave::Options published(cleave::Method method, Index iterations, double rho0,
                                               cleave::Schedule schedule = cleave::Schedule::v1) {
  return {.tolerance = 1e-15,
          .max_iterations = iterations,
          .method = method,
          .as_published = true,
          .rho0 = rho0,
          .schedule = schedule};
}

}  // namespace paper
