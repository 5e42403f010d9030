#pragma once

#include <string>
#include <string_view>

#include "parallel/petsc.hpp"

namespace cleave {

/// While it lives, it is as if PETSC_OPTIONS named this back end.
class NamedSolver {
 public:
  explicit NamedSolver(std::string_view name) {
    check_petsc(PetscOptionsSetValue(nullptr, option, std::string(name).c_str()));
  }
  NamedSolver(const NamedSolver&) = delete;
  NamedSolver& operator=(const NamedSolver&) = delete;
  ~NamedSolver() { PetscOptionsClearValue(nullptr, option); }

 private:
  static constexpr const char* option = "-cleave_solver";
  PetscScope petsc_;
};

}  // namespace cleave
