#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/report.hpp"
#include "cli/solver_flags.hpp"
#include "io/destination.hpp"

namespace cleave::cli {

/// Where a solving command's answer goes, and how long it took. Every call is collective.
class Answer {
 public:
  enum class Kept { result, picture };

  /// Refuses an output path that cannot be written, so make this before the work.
  Answer(const Communicator& communicator, const SolverFlags& flags,
         const std::vector<std::string>& inputs, Kept kept = Kept::result);

  void note_reading_done() { read_ = MPI_Wtime() - start_; }
  /// Sets the times on rank 0 since the start.
  void stamp(Summary& summary) const;

  /// Prints a fit of a path that is not its last.
  void print_early(const FitRecord& record) const;

  /// Has `write` store the result if a file was asked for, and prints the record.
  template <class Record>
  void deliver(const Record& record,
               const std::function<void(const std::string& path)>& write) const {
    store_and_print(write, [&] { return report(record, json_); });
  }

 private:
  void store_and_print(const std::function<void(const std::string&)>& write,
                       const std::function<std::string()>& compose) const;

  Communicator communicator_;
  bool json_;
  std::optional<io::Destination> destination_;
  double start_;
  double read_ = 0;
};

}  // namespace cleave::cli
