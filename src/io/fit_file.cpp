#include "io/fit_file.hpp"

#include <fmt/core.h>

#include "io/result_file.hpp"

namespace cleave::io {
namespace {

constexpr std::string_view fit_kind = "fit";

void write_model(hdf5::Output& file, const Model& model) {
  file.create_group("/model");
  file.set_attribute("/model", "loss", to_string(model.loss));
  file.set_attribute("/model", "tau", model.tau);
  file.set_attribute("/model", "l1", model.l1);
  file.set_attribute("/model", "l2", model.l2);
  file.set_attribute("/model", "intercept", Index{model.intercept ? 1 : 0});
}

Model read_model(const hdf5::Input& group) {
  return {.loss = read_choice(group, "loss", all_losses),
          .tau = group.attribute<double>("tau"),
          .l1 = group.attribute<double>("l1"),
          .l2 = group.attribute<double>("l2"),
          .intercept = group.attribute<Index>("intercept") != 0};
}

void check_columns_match(const hdf5::Input& result, const Fit& fit) {
  const Range columns{0, std::ssize(fit.coefficients)};
  if (std::ssize(fit.feature_names) != columns.size()) {
    result.refuse(fmt::format("there are {} coefficients, but {} feature names", columns.size(),
                              fit.feature_names.size()));
  }
  for (const Index column : fit.redundant_columns) {
    if (!columns.contains(column)) {
      result.refuse(
          fmt::format("redundant column {} is not among the {} columns", column, columns.size()));
    }
  }
}

}  // namespace

void write_fit(const Communicator& communicator, const std::string& path, const FitRecord& record,
               const Options& options) {
  const Fit& fit = record.fit;
  hdf5::Output file(communicator, path);
  write_result_header(file, fit_kind, fit.summary, options);
  write_model(file, record.model);
  file.set_attribute("/", "rows", fit.rows);
  file.set_attribute("/", "columns", Index{std::ssize(fit.coefficients)});
  file.set_attribute("/", "rows_dropped", fit.rows_dropped);
  file.set_attribute("/", "split", to_string(fit.split));
  file.set_attribute("/", "intercept", fit.intercept);
  file.write_from_root<double>("/coefficients", fit.coefficients);
  file.write_strings("/feature_names", fit.feature_names);
  file.write_from_root<Index>("/redundant_columns", fit.redundant_columns);
  file.write_joined<double>("/multiplier", fit.multiplier);
  file.close();
}

FitRecord read_fit(const std::string& path) {
  const hdf5::Input result = open_result(path, fit_kind);
  Fit fit{.summary = read_summary(result),
          .rows = result.attribute<Index>("rows"),
          .rows_dropped = result.attribute<Index>("rows_dropped"),
          .split = read_choice(result, "split", all_splits),
          .intercept = result.attribute<double>("intercept"),
          .coefficients = result.at("coefficients").read_all<double>(),
          .feature_names = result.at("feature_names").read_strings(),
          .redundant_columns = result.at("redundant_columns").read_all<Index>()};
  check_columns_match(result, fit);
  return {.model = read_model(result.at("model")), .fit = std::move(fit)};
}

}  // namespace cleave::io
