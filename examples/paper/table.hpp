#pragma once

#include <chrono>

#include "experiments.hpp"
#include "pictures.hpp"

namespace paper {

inline constexpr Index table_iterations = 300;

/// One image's part of a table. A row has a method, its seconds, and the measures of its answer.
class Table {
 public:
  using Measure = std::function<Vector(const Image& answer)>;

  Table(const std::filesystem::path& name, Image shape, const std::string& headings,
        Measure measure)
      : name_(name), shape_(std::move(shape)), measure_(std::move(measure)), file_(open_csv(name)) {
    file_ << "method,seconds," << headings << '\n';
  }

  /// Returns the answer.
  Image add(const std::string& method, const std::function<Vector()>& solve) {
    Image answer = shape_;
    const auto start = std::chrono::steady_clock::now();
    answer.values = solve();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    file_ << method << ',' << seconds.count();
    for (const double figure : measure_(answer)) file_ << ',' << figure;
    file_ << '\n' << std::flush;
    return answer;
  }

  /// Adds the five rows of the paper's methods, each of which `solve` runs.
  void add_published(const std::function<Vector(const cleave::Options&)>& solve, double rho0,
                     double rho0_of_v2, double rho0_of_scvx) {
    using cleave::Method;
    const auto add_row = [&](const std::string& row, Method method, double first,
                             cleave::Schedule schedule = cleave::Schedule::v1) {
      add(row, [&] { return solve(published(method, table_iterations, first, schedule)); });
    };
    add_row("PADMM", Method::padmm, rho0);
    add_row("ParPD", Method::parpd, rho0);
    add_row("PADMM-v2", Method::padmm, rho0_of_v2, cleave::Schedule::v2);
    add_row("ParPD-v2", Method::parpd, rho0_of_v2, cleave::Schedule::v2);
    add_row("scvx-PADMM", Method::scvx_padmm, rho0_of_scvx);
  }

  void draw(const std::string& stage, const Image& image) const {
    cleave::write_image(MPI_COMM_SELF, image, name_.string() + "." + stage + ".png");
  }

 private:
  std::filesystem::path name_;
  Image shape_;
  Measure measure_;
  std::ofstream file_;
};

/// Cleave's own choices, with the budget of the other rows.
[[nodiscard]] inline Vector restored_by_auto(const cleave::Restoration& restoration) {
  return cleave::restore(restoration, {.tolerance = 1e-15, .max_iterations = table_iterations})
      .image.values;
}

}  // namespace paper
