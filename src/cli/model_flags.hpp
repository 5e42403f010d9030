#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <vector>

#include "cleave/regression.hpp"

namespace cleave::cli {

struct ModelFlags {
  Model model;
  std::vector<double> taus;
  std::vector<double> l1s;
  std::optional<double> delta;

  /// One model for each tau and each l1, in the order given. Throws InputError if any is invalid.
  [[nodiscard]] std::vector<Model> path() const;
};

void add_model_flags(CLI::App& command, ModelFlags& flags);

}  // namespace cleave::cli
