#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/report.hpp"

namespace cleave::cli {
namespace {

struct ShowArguments {
  std::string path;
  bool json = false;
};

ExitCode run_show(const Communicator& communicator, const ShowArguments& arguments) {
  print_answer(communicator, [&] {
    const auto report = [&](const auto& record) {
      return arguments.json ? json_report(record) : text_report(record);
    };
    return io::is_solution(arguments.path) ? report(io::read_solution(arguments.path))
                                           : report(io::read_fit(arguments.path));
  });
  return ExitCode::success;
}

}  // namespace

void add_show(CLI::App& program, Job& job) {
  CLI::App& command = *program.add_subcommand("show", "Print a stored result again");
  command.footer("Example:\n  cleave show result.h5 --json");
  ShowArguments& arguments = bind_job(command, job, run_show);
  command.add_option("RESULT", arguments.path, "A file written by -o")->type_name("")->required();
  command.add_flag("--json", arguments.json, "Print the answer as one line of JSON");
}

}  // namespace cleave::cli
