
#include <fmt/format.h>

#include <map>

#include "cleave/regression.hpp"
#include "cli/answer.hpp"
#include "cli/choice_flag.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_flags.hpp"
#include "cli/dry_run.hpp"
#include "cli/fit_path.hpp"
#include "cli/log.hpp"
#include "cli/model_flags.hpp"
#include "io/checkpoint/identity.hpp"
#include "io/data/read_dataset.hpp"
#include "io/result/fit_file.hpp"
#include "io/result/restated_fit.hpp"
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

/// The flags that a checkpoint must have in common with this run.
std::map<std::string, std::string> identity_of(const FitArguments& arguments) {
  const io::DataRequest& data = arguments.data;
  const ModelFlags& flags = arguments.model;
  std::map<std::string, std::string> identity = reading_identity(data);
  identity.insert({{"the command", "fit"},
                   {"--split", std::string(data.split ? to_string(*data.split) : "auto")},
                   {"--loss", std::string(to_string(flags.model.loss))},
                   {"--tau", io::comma_list(flags.taus)},
                   {"--delta", io::if_given(flags.delta)},
                   {"--l1", io::comma_list(flags.l1s)},
                   {"--l2", fmt::to_string(flags.model.l2)},
                   {"--no-intercept", flags.model.intercept ? "" : "given"}});
  return identity;
}

ExitCode run_fit(const Communicator& communicator, const FitArguments& arguments) {
  const SolverFlags& flags = arguments.solver;
  Log log(communicator, flags.quiet);
  Options options = log.attached_to(flags.checked_options());
  std::vector<Model> models = arguments.model.path();
  io::DataRequest request = arguments.data;
  request.on_message = options.on_message;
  request.target_is_label = is_classifier(models.front().loss);
  if (flags.dry_run) return dry_run_fit(communicator, request, flags);

  const std::vector<std::string> inputs = input_files(request);
  Answer answer(communicator, flags, inputs);
  const auto checkpoint = flags.open_checkpoint(communicator, inputs, identity_of(arguments));
  options.checkpoint = checkpoint;
  FitPath path(std::move(models), flags, checkpoint.get());

  std::optional<Fit> start;
  if (flags.warm_start)
    start = agree(communicator, [&] { return io::read_fits(*flags.warm_start).back().fit; });
  Dataset data = io::read_dataset(communicator, request);
  if (start) io::restate_in_levels(*start, data.categories);
  if (flags.warm_start && start)
    start->multiplier =
        io::read_fit_multiplier(communicator, *flags.warm_start, std::ssize(data.target));
  log.message(Severity::note, describe_dataset(communicator, data));
  answer.note_reading_done();

  path.run(Regression(std::move(data)), options, std::move(start), log, answer);
  const ExitCode code = path.exit_code();
  const std::vector<io::FitRecord> records = path.take_records();
  answer.deliver(records.back(), [&](const std::string& file) {
    io::write_fits(communicator, file, records, options);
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
  add_choice(command, "--split", arguments.data.split,
             {{"auto", std::nullopt},
              {"rows", Split::rows},
              {"columns", Split::columns},
              {"consensus", Split::consensus}},
             "How the ranks divide the work");
  add_model_flags(command, arguments.model);
  add_solver_flags(command, arguments.solver);
}

}  // namespace cleave::cli
