#include <fmt/core.h>

#include "cleave/prediction.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_flags.hpp"
#include "cli/log.hpp"
#include "io/destination.hpp"
#include "io/result/fit_file.hpp"
#include "io/result/prediction_lines.hpp"
#include "io/text/joined_text.hpp"
#include "parallel/agree.hpp"

namespace cleave::cli {
namespace {

constexpr const char* predict_examples =
    R"(Prints CSV with one line for each row of the data, in order. Columns are matched by name.
A classifier gives its label, and then the greater label's probability or its own score.

Examples:
  cleave predict result.h5 new.csv
  mpirun -n 16 cleave predict path.h5 part-*.svm --fit 3 -o predictions.csv)";

struct PredictArguments {
  std::string result;
  DataFiles data;
  std::optional<Index> fit;
  std::optional<std::string> output;
  bool quiet = false;
};

FitRecord chosen_fit(const PredictArguments& arguments, const Log& log) {
  const Index count = io::count_fits(arguments.result);
  const Index number = arguments.fit.value_or(count);
  if (number < 1 || number > count) {
    throw InputError(fmt::format("--fit is {}, but {} holds {}", number, arguments.result,
                                 counted(count, "fit")));
  }
  if (count > 1 && !arguments.fit) {
    log.message(Severity::note,
                fmt::format("Using the last of {} fits; --fit chooses another.", count));
  }
  FitRecord record = io::read_fit(arguments.result, number);
  if (const Status status = record.fit.summary.status; status != Status::optimal) {
    log.message(Severity::warning, fmt::format("{}: the fit ended with the status {}",
                                               arguments.result, to_string(status)));
  }
  return record;
}

ExitCode run_predict(const Communicator& communicator, const PredictArguments& arguments) {
  Log log(communicator, arguments.quiet);
  DataFiles request = arguments.data;
  request.on_message = log.attached_to({}).on_message;
  std::vector<std::string> inputs = request.paths;
  inputs.push_back(arguments.result);
  std::optional<io::Destination> destination;
  if (arguments.output) destination.emplace(communicator, *arguments.output, inputs);

  const FitRecord record = agree(communicator, [&] { return chosen_fit(arguments, log); });
  const Array<double> fits = predict_files(communicator.handle(), record.fit, request);
  const std::string lines = agree(
      communicator, [&] { return io::prediction_lines(record, fits, communicator.is_root()); });
  if (destination) {
    destination->replace(
        [&](const std::string& path) { io::write_joined_text(communicator, path, lines); });
  } else {
    io::pass_joined_text(communicator, lines, [](std::string_view text) { print_answer(text); });
  }
  return ExitCode::success;
}

}  // namespace

void add_predict(CLI::App& program, Job& job) {
  CLI::App& command = *program.add_subcommand("predict", "Apply a stored fit to rows of data");
  command.footer(predict_examples);
  PredictArguments& arguments = bind_job(command, job, run_predict);
  command.add_option("RESULT", arguments.result, "A file written by fit -o")
      ->type_name("")
      ->required();
  command.add_option("--fit", arguments.fit, "Which fit of a path, from 1; the last if not given")
      ->type_name("K");
  command.add_option("-o,--output", arguments.output, "Write to this file instead of printing")
      ->type_name("FILE");
  command.add_flag("-q,--quiet", arguments.quiet, "Print no notes, only warnings");
  add_file_flags(command, arguments.data);
}

}  // namespace cleave::cli
