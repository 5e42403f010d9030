#pragma once

#include "cleave/result.hpp"

namespace cleave::cli {

enum class ExitCode {
  success = 0,
  failure = 1,
  bad_input = 2,
  limit_reached = 3,
  no_solution = 4,
  interrupted = 75,  ///< EX_TEMPFAIL: running again carries on.
};

[[nodiscard]] constexpr ExitCode exit_code_for(Status status) {
  switch (status) {
    case Status::optimal:
      return ExitCode::success;
    case Status::iteration_limit:
    case Status::time_limit:
      return ExitCode::limit_reached;
    case Status::interrupted:
      return ExitCode::interrupted;
    case Status::infeasible:
    case Status::unbounded:
      return ExitCode::no_solution;
    case Status::numerical_error:
      break;
  }
  return ExitCode::failure;
}

}  // namespace cleave::cli
