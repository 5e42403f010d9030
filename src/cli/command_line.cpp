#include "cli/command_line.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace cleave::cli {
namespace {

constexpr const char* overview = R"(Examples:
  cleave fit engel.csv --target foodexp
  mpirun -n 8 cleave generate lad --rows 1000000 --columns 100 -o data.h5
  mpirun -n 8 cleave fit data.h5 --loss quantile --tau 0.9 -o result.h5
  mpirun -n 8 cleave predict result.h5 data.h5 -o predictions.csv
  mpirun -n 8 cleave solve problem.h5 -o result.h5
  cleave image denoise noisy.png -o clean.png
  cleave show result.h5 --json

`cleave COMMAND --help` lists the flags of a command.

Exit codes: 0 optimal, 1 failure, 2 bad usage or input, 3 limit reached,
4 infeasible or unbounded, 75 interrupted.)";

/// An unset shell variable would otherwise pass for 0, or for a flag that was not given.
void refuse_empty_values(CLI::App& command) {
  for (CLI::Option* option : command.get_options()) {
    if (option->get_expected_min() == 0) continue;
    option->check(
        [](const std::string& value) { return value.empty() ? "the value is empty" : ""; });
  }
  for (CLI::App* inner : command.get_subcommands({})) refuse_empty_values(*inner);
}

/// The innermost command that the line names, and the words that call it.
std::pair<const CLI::App*, std::string> named_command(const CLI::App& program) {
  const CLI::App* command = &program;
  std::string words = program.get_name();
  while (!command->get_subcommands().empty()) {
    command = command->get_subcommands().front();
    words += " " + command->get_name();
  }
  return {command, words};
}

Request usage_error(const CLI::App& program, std::string cause) {
  const auto [command, words] = named_command(program);
  // CLI11 complains of what is missing first, though a misspelling is the likelier cause.
  if (const std::vector<std::string> unknown = program.remaining(true); !unknown.empty()) {
    cause = fmt::format("'{}' is not a flag or command of '{}'", unknown.front(), words);
  } else if (command->get_require_subcommand_min() > 0) {
    std::vector<std::string> names;
    for (const CLI::App* choice : command->get_subcommands({})) names.push_back(choice->get_name());
    cause = fmt::format("'{}' needs one of: {}", words, fmt::join(names, ", "));
  }
  const std::string message = fmt::format("{} (see '{} --help')", cause, words);
  return {.job = [message](const Communicator&) -> ExitCode { throw InputError(message); }};
}

Request text_request(const std::string& text) {
  return {.text = text, .job = [text](const Communicator& communicator) {
            print_answer(communicator, [&] { return text; });
            return ExitCode::success;
          }};
}

}  // namespace

Request parse_command_line(int argc, const char* const* argv) {
  CLI::App program("Regression and separable convex problems, alone or across MPI ranks.",
                   "cleave");
  program.set_version_flag("--version", "cleave " CLEAVE_VERSION);
  program.get_formatter()->column_width(32);
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");
  program.group("Commands");

  Request request;
  add_fit(program, request.job);
  add_predict(program, request.job);
  add_solve(program, request.job);
#ifdef CLEAVE_IMAGING
  add_image(program, request.job);
#endif
  add_show(program, request.job);
  add_convert(program, request.job);
  add_generate(program, request.job);
  // After the commands, which would inherit it.
  program.footer(overview);
  program.require_subcommand(1);
  refuse_empty_values(program);

  try {
    program.parse(argc, argv);
    return request;
  } catch (const CLI::CallForHelp&) {
    return text_request(program.help());
  } catch (const CLI::CallForVersion& version) {
    return text_request(fmt::format("{}\n", version.what()));
  } catch (const CLI::ParseError& error) {
    return usage_error(program, error.what());
  }
}

}  // namespace cleave::cli
