#include <fmt/core.h>

#include "cleave/regression.hpp"
#include "cli/answer.hpp"
#include "cli/choice_flag.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/log.hpp"
#include "io/fit_file.hpp"
#include "io/names.hpp"
#include "io/read_dataset.hpp"

namespace cleave::cli {
namespace {

constexpr const char* fit_examples =
    R"(The fit minimises, over coefficients y and an intercept that is not penalised,
  sum_i weight_i loss(residual_i) + l1 |y|_1 + (l2 / 2) |y|^2

Examples:
  cleave fit engel.csv --target foodexp
  cleave fit wages.csv.gz --target wage --drop id,name --loss quantile --tau 0.9
  mpirun -n 16 cleave fit part-*.h5 --l1 0.5 --json -o result.h5)";

struct FitArguments {
  io::DataRequest data;
  Model model;
  std::optional<double> tau;
  SolverFlags solver;
};

Model checked_model(const FitArguments& arguments) {
  Model model = arguments.model;
  if (arguments.tau && model.loss != Loss::quantile) {
    throw InputError(
        fmt::format("--tau needs --loss quantile, but the loss is {}", to_string(model.loss)));
  }
  model.tau = arguments.tau.value_or(model.tau);
  model.check();
  return model;
}

/// Collective.
std::string describe_dataset(const Communicator& communicator, const Dataset& data) {
  const Index rows = communicator.sum<Index>(std::ssize(data.target));
  const Index columns = data.split == Split::rows ? column_count(data.features)
                                                  : communicator.sum(row_count(data.features));
  const Index entries = communicator.sum(entry_count(data.features));
  const bool is_dense = std::holds_alternative<DenseMatrix>(data.features);
  return fmt::format("Read {} and {} ({}), split by {} over {}.", counted(rows, "row"),
                     counted(columns, "column"), is_dense ? "dense" : counted(entries, "nonzero"),
                     to_string(data.split), counted(communicator.size(), "rank"));
}

ExitCode run_fit(const Communicator& communicator, const FitArguments& arguments) {
  Log log(communicator, arguments.solver.quiet);
  const Options options = log.attached_to(arguments.solver.options);
  options.check();
  const Model model = checked_model(arguments);
  io::DataRequest request = arguments.data;
  request.on_message = options.on_message;
  std::vector<std::string> inputs = request.paths;
  if (request.rhs) inputs.push_back(*request.rhs);
  Answer answer(communicator, arguments.solver, inputs);

  Dataset data = io::read_dataset(communicator, request);
  log.message(Severity::note, describe_dataset(communicator, data));
  answer.note_reading_done();

  const Regression regression(std::move(data));
  io::FitRecord record{model, regression.fit(model, options)};
  answer.stamp(record.fit.summary);
  log.finish();
  answer.deliver(
      record, [&](const std::string& path) { io::write_fit(communicator, path, record, options); });
  return exit_code_for(record.fit.summary.status);
}

void add_data_flags(CLI::App& command, io::DataRequest& data) {
  using io::Format;
  command
      .add_option("DATA", data.paths,
                  "CSV, TSV, LIBSVM, Matrix Market or HDF5 files: "
                  "consecutive rows of one data set")
      ->type_name("")
      ->required();
  command.option_defaults()->group("Data");
  command.add_option("--target", data.target, "The column to predict")->type_name("COL");
  command.add_option("--weights", data.weights, "The column of row weights")->type_name("COL");
  command.add_option("--drop", data.drop, "Columns to leave out")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false);
  command.add_option("--rhs", data.rhs, "The target, for a Matrix Market matrix")
      ->type_name("FILE");
  add_choice(command, "--missing", data.refuse_missing, {{"drop", false}, {"error", true}},
             "What to do about a row with a missing value");
  add_choice(command, "--format", data.format,
             {{"auto", std::nullopt},
              {"csv", Format::csv},
              {"tsv", Format::tsv},
              {"libsvm", Format::libsvm},
              {"matrix-market", Format::matrix_market},
              {"hdf5", Format::hdf5}},
             "The format of the files");
  add_choice(command, "--split", data.split,
             {{"auto", std::nullopt}, {"rows", Split::rows}, {"columns", Split::columns}},
             "How the ranks divide the matrix");
}

void add_model_flags(CLI::App& command, FitArguments& arguments) {
  Model& model = arguments.model;
  command.option_defaults()->group("Model");
  add_choice(command, "--loss", model.loss, by_name(io::all_losses), "The loss of a residual");
  command.add_option("--tau", arguments.tau, "The quantile, strictly between 0 and 1")
      ->type_name("T")
      ->default_str(fmt::to_string(model.tau));
  command.add_option("--l1", model.l1, "Add the penalty K |y|_1")->type_name("K");
  command.add_option("--l2", model.l2, "Add the penalty K |y|^2 / 2")->type_name("K");
  command.add_flag_callback(
      "--no-intercept", [&model] { model.intercept = false; }, "Fit through the origin");
}

}  // namespace

void add_fit(CLI::App& program, Job& job) {
  CLI::App& command =
      *program.add_subcommand("fit", "Fit a LAD, quantile or least-squares regression");
  command.footer(fit_examples);
  FitArguments& arguments = bind_job(command, job, run_fit);
  add_data_flags(command, arguments.data);
  add_model_flags(command, arguments);
  add_solver_flags(command, arguments.solver);
}

}  // namespace cleave::cli
