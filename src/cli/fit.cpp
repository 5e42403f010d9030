#include <fmt/core.h>

#include "cleave/regression.hpp"
#include "cli/answer.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_flags.hpp"
#include "cli/log.hpp"
#include "cli/model_flags.hpp"
#include "io/fit_file.hpp"
#include "io/read_dataset.hpp"
#include "parallel/agree.hpp"

namespace cleave::cli {
namespace {

constexpr const char* fit_examples =
    R"(The fit minimises, over coefficients y and an intercept that is not penalised,
  sum_i weight_i loss_i + l1 |y|_1 + (l2 / 2) |y|^2

Examples:
  cleave fit engel.csv --target foodexp
  cleave fit wages.csv.gz --target wage --drop id,name --loss quantile --tau 0.9
  cleave fit mail.svm --loss logistic --l1 100,10,1
  mpirun -n 16 cleave fit part-*.h5 --l1 0.5 --json -o result.h5)";

struct FitArguments {
  io::DataRequest data;
  ModelFlags model;
  SolverFlags solver;
};

/// Collective.
std::string describe_dataset(const Communicator& communicator, const Dataset& data) {
  const Index rows = communicator.sum<Index>(std::ssize(data.target));
  const Index columns = data.split == Split::columns ? communicator.sum(row_count(data.features))
                                                     : column_count(data.features);
  const Index entries = communicator.sum(entry_count(data.features));
  const bool is_dense = std::holds_alternative<DenseMatrix>(data.features);
  return fmt::format("Read {} and {} ({}), split by {} over {}.", counted(rows, "row"),
                     counted(columns, "column"), is_dense ? "dense" : counted(entries, "nonzero"),
                     to_string(data.split), counted(communicator.size(), "rank"));
}

/// Whether a fit's coefficients are a better start than zeros.
bool can_start_from(const Fit& fit) {
  return fit.summary.status != Status::unbounded && fit.summary.status != Status::numerical_error;
}

ExitCode run_fit(const Communicator& communicator, const FitArguments& arguments) {
  Log log(communicator, arguments.solver.quiet);
  const Options options = log.attached_to(arguments.solver.checked_options());
  const std::vector<Model> models = arguments.model.path();
  io::DataRequest request = arguments.data;
  request.on_message = options.on_message;
  request.target_is_label = is_classifier(models.front().loss);
  std::vector<std::string> inputs = request.paths;
  if (request.rhs) inputs.push_back(*request.rhs);
  Answer answer(communicator, arguments.solver, inputs);

  const std::optional<std::string>& warm_start = arguments.solver.warm_start;
  std::optional<Fit> start;
  if (warm_start)
    start = agree(communicator, [&] { return io::read_fits(*warm_start).back().fit; });
  Dataset data = io::read_dataset(communicator, request);
  if (warm_start && start)
    start->multiplier = io::read_fit_multiplier(communicator, *warm_start, std::ssize(data.target));
  log.message(Severity::note, describe_dataset(communicator, data));
  answer.note_reading_done();

  const Regression regression(std::move(data));
  std::vector<io::FitRecord> records;
  ExitCode code = ExitCode::success;
  for (const Model& model : models) {
    if (models.size() > 1)
      log.begin_run(fmt::format("Fit {} of {}.", records.size() + 1, models.size()));
    Fit fit = start ? regression.fit(model, options, *start) : regression.fit(model, options);
    answer.stamp(fit.summary);
    log.finish();
    if (code == ExitCode::success) code = exit_code_for(fit.summary.status);
    if (records.size() + 1 == models.size()) {
      records.push_back({model, std::move(fit)});
      break;
    }
    // Only the next fit needs the multiplier, which is as long as the data.
    Array<double> multiplier = std::exchange(fit.multiplier, {});
    if (can_start_from(fit) && !options.as_published)
      start.emplace(fit).multiplier = std::move(multiplier);
    answer.print_early(records.emplace_back(io::FitRecord{model, std::move(fit)}));
  }
  answer.deliver(records.back(), [&](const std::string& path) {
    io::write_fits(communicator, path, records, options);
  });
  return code;
}

}  // namespace

void add_fit(CLI::App& program, Job& job) {
  CLI::App& command = *program.add_subcommand("fit", "Fit a regression or a linear classifier");
  command.footer(fit_examples);
  FitArguments& arguments = bind_job(command, job, run_fit);
  add_file_flags(command, arguments.data);
  add_column_flags(command, arguments.data);
  add_model_flags(command, arguments.model);
  add_solver_flags(command, arguments.solver);
}

}  // namespace cleave::cli
