#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "cleave/result.hpp"

namespace cleave {

enum class Method {
  automatic,
  parpd,    ///< The paper's (3.4), for any number of blocks.
  halpern,  ///< Reflected primal-dual hybrid gradient steps, anchored and restarted.
};

/// The name on the command line, such as "auto".
[[nodiscard]] std::string_view to_string(Method method);

enum class Severity { note, warning };

/// How to solve. Every rank passes the same values; the callbacks may differ.
struct Options {
  /// Relative accuracy; Status::optimal says of what.
  double tolerance = 1e-6;
  std::optional<Index> max_iterations;
  /// In seconds.
  std::optional<double> time_limit;

  Method method = Method::automatic;
  /// The first penalty parameter, in the scaled problem. Restarts adapt it.
  std::optional<double> rho0;

  /// Called whenever the iterate is judged, with the same record on every rank.
  std::function<void(const Progress&)> on_progress;
  /// Called with a sentence on each choice that the solver makes, the same on every rank.
  std::function<void(Severity, std::string_view)> on_message;

  /// Throws InputError, naming the option, its value and the rule that it breaks.
  void check() const;
};

}  // namespace cleave
