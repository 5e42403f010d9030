#pragma once

#include <string>
#include <utility>

#include "cleave/function.hpp"

namespace cleave::functions {

/// Stands for a function that could not be built from its parameters. Every call says why.
class Refused final : public Function, public SmoothFunction {
 public:
  explicit Refused(std::string reason) : reason_(std::move(reason)) {}

  void check(Index /*size*/) const override { throw InputError(reason_); }
  [[nodiscard]] double value(ConstSpan /*z*/) const override { throw InputError(reason_); }
  void prox(Span /*v*/, double /*step*/) const override { throw InputError(reason_); }
  void gradient(ConstSpan /*z*/, Span /*result*/) const override { throw InputError(reason_); }
  [[nodiscard]] double lipschitz() const override { throw InputError(reason_); }

 private:
  std::string reason_;
};

/// Returns what `build` does, or keeps its InputError for `check`, where all ranks learn of it.
template <class Build>
auto deferring_errors(Build build) -> decltype(build()) {
  try {
    return build();
  } catch (const InputError& error) {
    return std::make_shared<Refused>(error.what());
  }
}

}  // namespace cleave::functions
