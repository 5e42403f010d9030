#include "cli/solver_flags.hpp"

#include "cli/choice_flag.hpp"
#include "cli/signals.hpp"
#include "io/checkpoint/checkpoint_file.hpp"
#include "io/checkpoint/fingerprint.hpp"
#include "io/names.hpp"

namespace cleave::cli {

Options SolverFlags::checked_options() const {
  options.check();
  if (warm_start && options.as_published)
    throw InputError("--as-published has its own start, so it cannot take --warm-start");
  if (ranks && *ranks < 1)
    throw InputError(fmt::format("--ranks is {}, but must be at least 1", *ranks));
  Options checked = options;
  checked.is_interrupted = has_stop_signal;
  return checked;
}

std::optional<CheckpointSettings> SolverFlags::prepare_checkpoint(
    std::map<std::string, std::string> identity) const {
  if (!checkpoint) return std::nullopt;
  catch_ending_signals();
  return CheckpointSettings{*checkpoint, checkpoint_every, resume, std::move(identity)};
}

std::shared_ptr<Checkpoint> SolverFlags::open_checkpoint(
    const Communicator& communicator, const std::vector<std::string>& inputs,
    std::map<std::string, std::string> identity) const {
  std::optional<CheckpointSettings> settings = prepare_checkpoint(std::move(identity));
  if (!settings) return nullptr;
  settings->identity[io::data_key] = io::fingerprint(communicator, inputs);
  return std::make_shared<io::CheckpointFile>(communicator, std::move(*settings), options, inputs);
}

void add_solver_flags(CLI::App& command, SolverFlags& flags) {
  Options& options = flags.options;
  command.option_defaults()->group("Solver");
  command.add_option("--tol", options.tolerance, "Relative accuracy")
      ->type_name("E")
      ->capture_default_str();
  command.add_option("--max-iter", options.max_iterations, "Stop after K iterations")
      ->type_name("K");
  command.add_option("--time-limit", options.time_limit, "Stop after solving for this long")
      ->type_name("SECONDS");
  add_choice(command, "--method", options.method, by_name(io::all_methods), "The iteration");
  add_choice(command, "--polish", options.polish, {{"on", true}, {"off", false}},
             "The exact finish, where the problem has one");
  command.add_option("--warm-start", flags.warm_start, "Start from an earlier result")
      ->type_name("RESULT.h5");
  command.add_option("--rho0", options.rho0, "The first penalty parameter; chosen if not given")
      ->type_name("R");
  command.add_option("--mu", options.mu, "Strong convexity, for the scvx methods")->type_name("M");
  add_choice(command, "--schedule", options.schedule, by_name(io::all_schedules),
             "How tau falls in parpd and padmm");
  add_choice(command, "--final-step", options.final_step, by_name(io::all_final_steps),
             "How the scvx methods end an iteration");
  command.add_flag("--as-published", options.as_published,
                   "Run the named method as in the paper, and report its last iterate");

  command.option_defaults()->group("Long jobs");
  CLI::Option* checkpoint =
      command
          .add_option("--checkpoint", flags.checkpoint,
                      "Save the state here at intervals, at a limit and on SIGUSR1")
          ->type_name("FILE");
  command.add_option("--checkpoint-every", flags.checkpoint_every, "The interval")
      ->type_name("SECONDS")
      ->capture_default_str()
      ->needs(checkpoint);
  command.add_flag("--resume", flags.resume, "Go on from the checkpoint, if it exists")
      ->needs(checkpoint);
  CLI::Option* dry_run = command.add_flag("--dry-run", flags.dry_run,
                                          "Only say what memory and traffic the job needs");
  command
      .add_option("--ranks", flags.ranks,
                  "The ranks to size it for; those that are running if not given")
      ->type_name("N")
      ->needs(dry_run);

  command.option_defaults()->group("Output");
  command.add_option("-o,--output", flags.output, "Also write the result to this file")
      ->type_name("FILE.h5");
  command.add_flag("--json", flags.json, "Print the answer as one line of JSON");
  command.add_flag("-q,--quiet", flags.quiet, "Print no progress and no notes, only warnings");
  command.add_flag("-v,--verbose", flags.verbose, "Also say where the time went, over the ranks");
}

}  // namespace cleave::cli
