#include "cli/answer.hpp"

#include <csignal>

#include "cli/console.hpp"
#include "io/overwriting.hpp"

namespace cleave::cli {

Answer::Answer(const Communicator& communicator, const SolverFlags& flags,
               const std::vector<std::string>& inputs, Kept kept)
    : communicator_(communicator), json_(flags.json), start_(MPI_Wtime()) {
  if (!flags.output) return;
  if (flags.checkpoint &&
      communicator.any(io::file_named_by(*flags.output) == io::file_named_by(*flags.checkpoint)))
    throw InputError("--checkpoint and -o both name " + *flags.output);
  destination_.emplace(communicator, *flags.output, inputs);
  if (kept == Kept::result)
    io::refuse_to_replace_data(communicator, *flags.output, inputs, io::result_format);
  // A reader that goes away, such as `head`, must not cost the file.
  std::signal(SIGPIPE, SIG_IGN);
}

void Answer::stamp(Summary& summary) const {
  const double total = MPI_Wtime() - start_;
  summary.seconds = {.read = read_, .solve = total - read_, .total = total};
  communicator_.broadcast(summary.seconds);
}

void Answer::print_early(const FitRecord& record) const {
  try {
    print_answer(communicator_, [&] { return report(record, json_) + (json_ ? "" : "\n"); });
  } catch (const Error&) {
    // The last answer fails in the same way, once the file is stored.
    if (!destination_) throw;
  }
}

void Answer::store_and_print(const std::function<void(const std::string&)>& write,
                             const std::function<std::string()>& compose) const {
  try {
    if (destination_) destination_->replace(write);
  } catch (const Error&) {
    // A full disk must not cost the answer.
    print_answer(communicator_, compose);
    throw;
  }
  print_answer(communicator_, compose);
}

}  // namespace cleave::cli
