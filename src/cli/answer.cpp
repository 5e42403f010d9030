#include "cli/answer.hpp"

#include "cli/console.hpp"

namespace cleave::cli {

Answer::Answer(const Communicator& communicator, const SolverFlags& flags,
               const std::vector<std::string>& inputs)
    : communicator_(communicator), json_(flags.json), start_(MPI_Wtime()) {
  if (flags.output) destination_.emplace(communicator, *flags.output, inputs);
}

void Answer::stamp(Summary& summary) {
  const double total = MPI_Wtime() - start_;
  summary.seconds = {.read = read_, .solve = total - read_, .total = total};
  communicator_.broadcast(summary.seconds);
  start_ += total;
  read_ = 0;
}

void Answer::print_early(const io::FitRecord& record) const {
  print_answer(communicator_,
               [&] { return json_ ? json_report(record) : text_report(record) + "\n"; });
}

void Answer::store_and_print(const std::function<void(const std::string&)>& write,
                             const std::function<std::string()>& report) const {
  try {
    if (destination_) destination_->replace(write);
  } catch (const Error&) {
    // A full disk must not cost the answer.
    print_answer(communicator_, report);
    throw;
  }
  print_answer(communicator_, report);
}

}  // namespace cleave::cli
