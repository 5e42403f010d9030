#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/report.hpp"
#include "io/result/fit_file.hpp"
#include "io/result/result_file.hpp"

namespace cleave::cli {
namespace {

struct ShowArguments {
  std::string path;
  bool json = false;
};

ExitCode run_show(const Communicator& communicator, const ShowArguments& arguments) {
  print_answer(communicator, [&] {
    const std::string kind = io::result_kind(arguments.path);
    if (kind == io::solution_kind) return report(io::read_solution(arguments.path), arguments.json);
    if (kind == io::image_kind)
      return report(io::read_image_record(arguments.path), arguments.json);
    std::string text;
    for (Index k = 1, count = io::count_fits(arguments.path); k <= count; ++k) {
      if (k > 1 && !arguments.json) text += '\n';
      text += report(io::read_fit(arguments.path, k), arguments.json);
    }
    return text;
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
