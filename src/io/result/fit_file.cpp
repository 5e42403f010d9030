#include "io/result/fit_file.hpp"

#include <fmt/core.h>

#include "io/destination.hpp"
#include "io/hdf5/categories.hpp"
#include "io/hdf5/storage_check.hpp"
#include "io/result/result_file.hpp"
#include "parallel/agree.hpp"

namespace cleave {
namespace io {
namespace {

constexpr std::string_view fit_kind = "fit";

void write_model(hdf5::Output& file, const std::string& group, const Model& model) {
  file.create_group(group);
  file.set_attribute(group, "loss", to_string(model.loss));
  file.set_attribute(group, "tau", model.tau);
  file.set_attribute(group, "delta", model.delta);
  file.set_attribute(group, "l1", model.l1);
  file.set_attribute(group, "l2", model.l2);
  file.set_attribute(group, "intercept", Index{model.intercept ? 1 : 0});
}

Model read_model(const hdf5::Input& group) {
  return {.loss = read_choice(group, "loss", all_losses()),
          .tau = group.attribute<double>("tau"),
          .delta = group.attribute<double>("delta"),
          .l1 = group.attribute<double>("l1"),
          .l2 = group.attribute<double>("l2"),
          .intercept = group.attribute<Index>("intercept") != 0};
}

/// What all fits of a path have in common.
void write_data_description(hdf5::Output& file, const Fit& fit) {
  file.set_attribute("/", "rows", fit.rows);
  file.set_attribute("/", "columns", Index{std::ssize(fit.coefficients)});
  file.set_attribute("/", "rows_dropped", fit.rows_dropped);
  file.set_attribute("/", "split", to_string(fit.split));
  file.write_strings("/feature_names", fit.feature_names);
  if (!fit.labels.empty()) file.write_strings("/labels", fit.labels);
  write_categories(file, fit.categories);
  if (!fit.absorbed.empty()) file.write_strings("/absorbed", fit.absorbed);
}

Fit read_data_description(const hdf5::Input& result) {
  Fit fit{.rows = result.attribute<Index>("rows"),
          .rows_dropped = result.attribute<Index>("rows_dropped"),
          .split = read_choice(result, "split", all_splits),
          .feature_names = fully_written(result.at("feature_names")).read_strings()};
  if (result.has("labels")) fit.labels = fully_written(result.at("labels")).read_strings();
  fit.categories = read_categories(result);
  if (result.has("absorbed")) fit.absorbed = fully_written(result.at("absorbed")).read_strings();
  return fit;
}

void write_coefficients(hdf5::Output& file, const std::string& group, const FitRecord& record) {
  write_model(file, group + "model", record.model);
  file.set_attribute(group, "intercept", record.fit.intercept);
  file.write_from_root<double>(group + "coefficients", record.fit.coefficients);
  file.write_from_root<Index>(group + "redundant_columns", record.fit.redundant_columns);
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

FitRecord read_record(const hdf5::Input& group, Fit fit) {
  fit.summary = read_summary(group);
  fit.intercept = group.attribute<double>("intercept");
  fit.coefficients = fully_written(group.at("coefficients")).read_all<double>();
  fit.redundant_columns = fully_written(group.at("redundant_columns")).read_all<Index>();
  check_columns_match(group, fit);
  const Model model = read_model(group.at("model"));
  if (is_classifier(model.loss) && fit.labels.size() != 2)
    group.refuse("a classifier needs two /labels");
  return {model, std::move(fit)};
}

/// 0 for a single fit.
Index path_length(const hdf5::Input& result) {
  return result.has("path") ? std::ssize(result.at("path").members()) : 0;
}

}  // namespace

void write_fit_file(const Communicator& communicator, const std::string& path,
                    const std::vector<FitRecord>& records, const Options& options) {
  const Fit& last = records.back().fit;
  hdf5::Output file(communicator, path);
  write_result_header(file, fit_kind, last.summary, options);
  write_data_description(file, last);
  write_coefficients(file, "/", records.back());
  file.write_joined<double>("/multiplier", last.multiplier);
  for (std::size_t k = 0; records.size() > 1 && k < records.size(); ++k) {
    const std::string group = fmt::format("/path/{}/", k + 1);
    file.create_group(group);
    write_summary(file, group, records[k].fit.summary);
    write_coefficients(file, group, records[k]);
  }
  file.close();
}

Index count_fits(const std::string& path) {
  return std::max<Index>(path_length(open_result(path, fit_kind)), 1);
}

FitRecord read_fit(const std::string& path, Index number) {
  const hdf5::Input result = open_result(path, fit_kind);
  if (path_length(result) == 0) return read_record(result, read_data_description(result));
  return read_record(result.at(fmt::format("path/{}", number)), read_data_description(result));
}

}  // namespace io

void write_fits(MPI_Comm communicator, const std::string& path,
                const std::vector<FitRecord>& records, const Options& options) {
  const Communicator ranks(communicator);
  if (ranks.any(records.empty())) throw InputError("there is no fit to write to " + path);
  io::Destination(ranks, path).replace([&](const std::string& temporary) {
    io::write_fit_file(ranks, temporary, records, options);
  });
}

std::vector<FitRecord> read_fits(const std::string& path) {
  const io::hdf5::Input result = io::open_result(path, io::fit_kind);
  const Fit common = io::read_data_description(result);
  const Index count = io::path_length(result);
  if (count == 0) return {io::read_record(result, common)};
  std::vector<FitRecord> records;
  for (Index k = 1; k <= count; ++k)
    records.push_back(io::read_record(result.at(fmt::format("path/{}", k)), common));
  return records;
}

Array<double> read_multiplier(const std::string& path, const Dataset& data) {
  const Communicator communicator(data.communicator);
  const Index own_rows = std::ssize(data.target);
  const Partition parts = Partition::of_sizes(communicator, own_rows);
  return agree(communicator, [&] {
    const io::hdf5::Input stored =
        fully_written(io::open_result(path, io::fit_kind).at("multiplier"));
    Array<double> values(stored.length() == parts.total() ? own_rows : 0);
    if (!values.empty()) stored.read(parts.part(communicator.rank()), Span(values));
    return values;
  });
}

}  // namespace cleave
