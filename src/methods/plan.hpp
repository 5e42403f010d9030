#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cleave/options.hpp"
#include "engine/hints.hpp"
#include "methods/scheme.hpp"

namespace cleave {

/// Whether the method is a form of PADMM, whose x-step needs a diagonal row metric.
[[nodiscard]] inline bool alternates(Method method) {
  return method == Method::padmm || method == Method::scvx_padmm;
}

/// The scheme for a problem, and how to run it.
struct Plan {
  std::string_view name;  ///< Of the method.
  std::unique_ptr<Scheme> scheme;
  double first_primal_weight = 1;
  double longest_run = 1;        ///< As a share of all iterations so far.
  std::string_view description;  ///< A phrase for the log.
  std::vector<std::string> warnings;
};

/// Collective. `known_weight` comes from a warm start or the model.
[[nodiscard]] Plan make_plan(const Problem& problem, const ScaledProblem& scaled,
                             const Hints& hints, const Options& options,
                             std::optional<double> known_weight);

}  // namespace cleave
