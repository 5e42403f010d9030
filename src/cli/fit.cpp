
#include <fmt/format.h>

#include <map>

#include "cleave/fit_path.hpp"
#include "cli/answer.hpp"
#include "cli/choice_flag.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_flags.hpp"
#include "cli/dry_run.hpp"
#include "cli/log.hpp"
#include "cli/model_flags.hpp"
#include "io/checkpoint/identity.hpp"
#include "io/result/fit_file.hpp"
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
  DataFiles data;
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

/// The model's flags, which a checkpoint must have in common with this run.
std::map<std::string, std::string> model_identity(const ModelFlags& flags) {
  return {{"the command", "fit"},
          {"--loss", std::string(to_string(flags.model.loss))},
          {"--tau", io::comma_list(flags.taus)},
          {"--delta", io::if_given(flags.delta)},
          {"--l1", io::comma_list(flags.l1s)},
          {"--l2", fmt::to_string(flags.model.l2)},
          {"--no-intercept", flags.model.intercept ? "" : "given"}};
}

/// Logs each of `count` fits, and prints all but the last, which waits for the result file.
PathCallbacks print_as_they_end(Index count, bool is_verbose, Log& log, const Answer& answer) {
  const auto on_start = [count, &log](Index position) {
    if (count > 1) log.begin_run(fmt::format("Fit {} of {}.", position + 1, count));
  };
  const auto on_fit = [is_verbose, &log, &answer](const FitRecord& record, const PathStep& step) {
    log.finish();
    if (is_verbose && !step.is_resumed) log.break_down(record.fit.summary);
    if (!step.is_last) answer.print_early(record);
  };
  return {on_start, on_fit};
}

ExitCode run_fit(const Communicator& communicator, const FitArguments& arguments) {
  const SolverFlags& flags = arguments.solver;
  Log log(communicator, flags.quiet);
  const Options options = log.attached_to(flags.checked_options());
  const std::vector<Model> models = arguments.model.path();
  DataFiles request = arguments.data;
  request.on_message = options.on_message;
  request.target_is_label = is_classifier(models.front().loss);
  if (flags.dry_run) return dry_run_fit(communicator, request, flags);

  const Answer answer(communicator, flags, request.all_paths());
  auto checkpoint = flags.prepare_checkpoint(model_identity(arguments.model));
  if (checkpoint) checkpoint->data = request;
  FitPath path(communicator.handle(), models, options, checkpoint);
  path.keep_names_once();

  std::optional<Fit> start;
  if (const auto& file = flags.warm_start)
    start = agree(communicator, [&] { return io::read_fit(*file, io::count_fits(*file)).fit; });
  Dataset data = read_dataset(communicator.handle(), request);
  if (flags.warm_start && start) start->multiplier = read_multiplier(*flags.warm_start, data);
  log.message(Severity::note, describe_dataset(communicator, data));

  const std::vector<FitRecord> records =
      path.run(std::move(data), print_as_they_end(std::ssize(models), flags.verbose, log, answer),
               std::move(start));
  answer.deliver(records.back(), [&](const std::string& file) {
    io::write_fit_file(communicator, file, records, options);
  });
  return exit_code_for(path_status(records));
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
