#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/data_flags.hpp"
#include "cli/log.hpp"
#include "io/data/data_file.hpp"
#include "io/destination.hpp"
#include "io/overwriting.hpp"

namespace cleave::cli {
namespace {

constexpr const char* convert_examples =
    R"(The file keeps the columns' names, their levels and the target's labels. A fit of it gives the
same answer as a fit of the source, and reads in parallel with no parsing.

Examples:
  cleave convert wages.csv.gz --target wage --drop id -o wages.h5
  mpirun -n 16 cleave convert part-*.svm -o mail.h5)";

struct ConvertArguments {
  DataFiles data;
  std::string output;
  bool quiet = false;
};

ExitCode run_convert(const Communicator& communicator, const ConvertArguments& arguments) {
  Log log(communicator, arguments.quiet);
  DataFiles request = arguments.data;
  request.on_message = log.attached_to({}).on_message;
  request.split = Split::rows;
  request.target_is_label = true;
  const io::Destination destination(communicator, arguments.output, request.all_paths());
  io::refuse_to_replace_data(communicator, arguments.output, request.all_paths(), io::data_format);
  const Dataset data = read_dataset(communicator.handle(), request);
  destination.replace(
      [&](const std::string& path) { io::write_dataset(communicator, path, data, request); });
  log.message(Severity::note,
              fmt::format("Wrote {} and {} to {}.",
                          counted(communicator.sum(row_count(data.features)), "row"),
                          counted(column_count(data.features), "column"), arguments.output));
  if (!data.absorbed.empty())
    log.message(Severity::note, "The file holds the factors; give --absorb again to a fit of it.");
  return ExitCode::success;
}

}  // namespace

void add_convert(CLI::App& program, Job& job) {
  CLI::App& command = *program.add_subcommand("convert", "Parse data once, and store it as HDF5");
  command.footer(convert_examples);
  ConvertArguments& arguments = bind_job(command, job, run_convert);
  command.add_option("-o,--output", arguments.output, "The file to write")
      ->type_name("FILE.h5")
      ->required();
  command.add_flag("-q,--quiet", arguments.quiet, "Print no notes, only warnings");
  add_file_flags(command, arguments.data);
  add_column_flags(command, arguments.data);
}

}  // namespace cleave::cli
