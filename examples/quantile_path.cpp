// Reads Engel's households from a CSV file, fits three quantiles of their spending on food, and
// predicts from each fit. About a share tau of the households must lie below the quantile tau.

#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>

int main() {
  const cleave::Environment environment;
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  const cleave::DataFiles files{.paths = {"engel.csv"}, .target = "foodexp"};
  cleave::FitPath path(MPI_COMM_WORLD,
                       cleave::model_grid({.loss = cleave::Loss::quantile}, {0.1, 0.5, 0.9}));
  cleave::Dataset data = cleave::read_dataset(MPI_COMM_WORLD, files);
  const cleave::Array<double> spending = data.target;
  const std::vector<cleave::FitRecord> fits = path.run(std::move(data));

  bool is_right = cleave::path_status(fits) == cleave::Status::optimal;
  for (const auto& [model, fit] : fits) {
    const cleave::Array<double> predicted = cleave::predict_files(MPI_COMM_WORLD, fit, files);
    double below = 0;
    for (std::size_t i = 0; i < predicted.size(); ++i) below += spending[i] < predicted[i] ? 1 : 0;
    MPI_Allreduce(MPI_IN_PLACE, &below, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    // The line passes through two households, which may count on either side.
    is_right = is_right && std::abs(below - model.tau * fit.rows) <= 2;
    if (rank != 0) continue;
    std::cout << "tau " << model.tau << ": " << fit.intercept << " + " << fit.coefficients[0]
              << " income, with " << below << " of " << fit.rows << " households below\n";
  }
  return is_right ? 0 : 1;
}
