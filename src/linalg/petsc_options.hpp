#pragma once

#include <optional>
#include <string>

#include "parallel/communicator.hpp"

namespace cleave::linalg {

/// Every PETSc object of a linear solve reads its options under this prefix.
inline constexpr const char* petsc_prefix = "cleave_";

/// Collective. The value that rank 0 has for an option such as "-pc_type", under that prefix.
[[nodiscard]] std::optional<std::string> petsc_option(const Communicator& communicator,
                                                      const char* name);

/// Gives such an option a value, unless the user has.
void set_petsc_default(const char* name, const char* value);

/// Whether this PETSc was built with an external package, such as "mumps".
[[nodiscard]] bool petsc_has(const char* package);

}  // namespace cleave::linalg
