#include "io/result/result_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "io/versions.hpp"

namespace cleave::io {
namespace {

struct QualityField {
  const char* name;
  double Quality::* member;
};

constexpr std::array<QualityField, 4> quality_fields = {{
    {"objective", &Quality::objective},
    {"gap", &Quality::gap},
    {"primal_residual", &Quality::primal_residual},
    {"dual_residual", &Quality::dual_residual},
}};

void write_history(hdf5::Output& file, const std::string& group,
                   const std::vector<Progress>& history) {
  const auto write_series = [&](const std::string& name, const auto& field) {
    using Value = std::remove_cvref_t<decltype(std::invoke(field, Progress()))>;
    std::vector<Value> series(history.size());
    std::ranges::transform(history, series.begin(), field);
    file.write_from_root<Value>(group + "history/" + name, series);
  };
  write_series("iteration", &Progress::iteration);
  write_series("seconds", &Progress::seconds);
  for (const QualityField& field : quality_fields) {
    write_series(field.name, [&](const Progress& line) { return line.quality.*field.member; });
  }
}

void write_phases(hdf5::Output& file, const std::string& group, const std::vector<Phase>& phases) {
  std::vector<std::string> names;
  std::vector<Index> iterations;
  std::vector<double> seconds;
  for (const Phase& phase : phases) {
    names.push_back(phase.name);
    iterations.push_back(phase.iterations);
    seconds.push_back(phase.seconds);
  }
  file.write_strings(group + "phases/name", names);
  file.write_from_root<Index>(group + "phases/iterations", iterations);
  file.write_from_root<double>(group + "phases/seconds", seconds);
}

std::vector<Phase> read_phases(const hdf5::Input& group) {
  const std::vector<Index> iterations = group.at("iterations").read_all<Index>();
  const std::vector<double> seconds = group.at("seconds").read_all<double>();
  const hdf5::Input names = group.at("name");
  if (seconds.size() != iterations.size() || names.length() != std::ssize(iterations))
    group.refuse("its three lists differ in length");
  std::vector<Phase> phases;
  for (std::string& name : names.read_strings())
    phases.push_back({std::move(name), iterations[phases.size()], seconds[phases.size()]});
  return phases;
}

void write_options(hdf5::Output& file, const Options& options) {
  const auto set_if_given = [&](const std::string& name, const auto& value) {
    if (value) file.set_attribute("/options", name, *value);
  };
  file.create_group("/options");
  file.set_attribute("/options", "tolerance", options.tolerance);
  file.set_attribute("/options", "method", to_string(options.method));
  set_if_given("max_iterations", options.max_iterations);
  set_if_given("time_limit", options.time_limit);
  set_if_given("rho0", options.rho0);
  set_if_given("mu", options.mu);
  file.set_attribute("/options", "schedule", to_string(options.schedule));
  file.set_attribute("/options", "final_step", to_string(options.final_step));
  file.set_attribute("/options", "polish", Index{options.polish ? 1 : 0});
  file.set_attribute("/options", "as_published", Index{options.as_published ? 1 : 0});
}

}  // namespace

void write_summary(hdf5::Output& file, const std::string& group, const Summary& summary) {
  file.set_attribute(group, "status", to_string(summary.status));
  for (const auto& [name, member] : quality_fields) {
    file.set_attribute(group, name, summary.quality.*member);
  }
  file.set_attribute(group, "iterations", summary.iterations);
  file.set_attribute(group, "polish_steps", summary.polish_steps);
  file.set_attribute(group, "method", summary.method);
  file.set_attribute(group, "ranks", Index{summary.ranks});

  file.create_group(group + "seconds");
  file.set_attribute(group + "seconds", "read", summary.seconds.read);
  file.set_attribute(group + "seconds", "solve", summary.seconds.solve);
  file.set_attribute(group + "seconds", "total", summary.seconds.total);
  file.create_group(group + "collectives");
  file.set_attribute(group + "collectives", "calls", summary.collectives.calls);
  file.set_attribute(group + "collectives", "bytes", summary.collectives.bytes);
  for (const auto& [name, member] : all_activities) {
    const std::string path = group + "breakdown/" + name;
    const Breakdown::Spread& spread = summary.breakdown.*member;
    file.create_group(path);
    file.set_attribute(path, "least", spread.least);
    file.set_attribute(path, "mean", spread.mean);
    file.set_attribute(path, "most", spread.most);
  }
  file.set_attribute(group + "breakdown", "imbalance", summary.breakdown.imbalance);
  write_history(file, group, summary.history);
  if (!summary.phases.empty()) write_phases(file, group, summary.phases);
}

void write_result_header(hdf5::Output& file, std::string_view kind, const Summary& summary,
                         const Options& options) {
  mark_as(file, result_format);
  file.set_attribute("/", "kind", kind);
  write_summary(file, "/", summary);
  write_options(file, options);
}

std::string result_kind(const std::string& path) {
  return open_versioned(path, result_format).text_attribute("kind");
}

hdf5::Input open_result(const std::string& path, std::string_view kind) {
  hdf5::Input result = open_versioned(path, result_format);
  if (const std::string found = result.text_attribute("kind"); found != kind) {
    throw InputError(fmt::format("{} is a result of '{}', not of '{}'", path, found, kind));
  }
  return result;
}

Summary read_summary(const hdf5::Input& result) {
  const hdf5::Input seconds = result.at("seconds");
  const hdf5::Input collectives = result.at("collectives");
  Summary summary{
      .status = read_choice(result, "status", all_statuses),
      .iterations = result.attribute<Index>("iterations"),
      .polish_steps = result.attribute<Index>("polish_steps"),
      .method = result.text_attribute("method"),
      .ranks = static_cast<int>(result.attribute<Index>("ranks")),
      .seconds = {.read = seconds.attribute<double>("read"),
                  .solve = seconds.attribute<double>("solve"),
                  .total = seconds.attribute<double>("total")},
      .collectives = {.calls = collectives.attribute<Index>("calls"),
                      .bytes = collectives.attribute<Index>("bytes")},
  };
  for (const auto& [name, member] : quality_fields) {
    summary.quality.*member = result.attribute<double>(name);
  }
  const hdf5::Input breakdown = result.at("breakdown");
  for (const auto& [name, member] : all_activities) {
    const hdf5::Input spread = breakdown.at(name);
    summary.breakdown.*member = {spread.attribute<double>("least"),
                                 spread.attribute<double>("mean"),
                                 spread.attribute<double>("most")};
  }
  summary.breakdown.imbalance = breakdown.attribute<double>("imbalance");
  if (result.has("phases")) summary.phases = read_phases(result.at("phases"));
  return summary;
}

}  // namespace cleave::io
