#include "cleave/options.hpp"

#include <fmt/core.h>

#include "kernels/argument_checks.hpp"

namespace cleave {

std::string_view to_string(Method method) {
  switch (method) {
    case Method::automatic:
      return "auto";
    case Method::parpd:
      return "parpd";
    case Method::padmm:
      return "padmm";
    case Method::scvx_parpd:
      return "scvx-parpd";
    case Method::scvx_padmm:
      return "scvx-padmm";
    case Method::halpern:
      return "halpern";
  }
  return "unknown";
}

std::string_view to_string(Schedule schedule) { return schedule == Schedule::v1 ? "v1" : "v2"; }

std::string_view to_string(FinalStep final_step) {
  return final_step == FinalStep::proximal ? "proximal" : "averaging";
}

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::time_limit:
      return "time_limit";
    case Status::interrupted:
      return "interrupted";
    case Status::numerical_error:
      return "numerical_error";
    case Status::infeasible:
      return "infeasible";
    case Status::unbounded:
      return "unbounded";
  }
  return "unknown";
}

void Options::check() const {
  check_parameter("the tolerance", tolerance, 1, Rule::between_0_and_1);
  if (time_limit) check_parameter("the time limit", *time_limit, 1, Rule::nonnegative);
  if (rho0) check_parameter("rho0", *rho0, 1, Rule::positive);
  if (mu) check_parameter("mu", *mu, 1, Rule::positive);
  if (as_published && (method == Method::automatic || method == Method::halpern)) {
    throw InputError(
        fmt::format("the method is {}, but a run as published must name one of the "
                    "paper's: parpd, padmm, scvx-parpd or scvx-padmm",
                    to_string(method)));
  }
  if (max_iterations && *max_iterations < 0) {
    throw InputError(
        fmt::format("the iteration limit is {}, but must be at least 0", *max_iterations));
  }
}

}  // namespace cleave
