#include "linalg/petsc_options.hpp"

#include <array>

#include "parallel/petsc.hpp"

namespace cleave::linalg {

std::optional<std::string> petsc_option(const Communicator& communicator, const char* name) {
  std::array<char, 64> text{};
  PetscBool is_set = PETSC_FALSE;
  check_petsc(
      PetscOptionsGetString(nullptr, petsc_prefix, name, text.data(), text.size(), &is_set));
  communicator.broadcast(text);
  return text.front() == 0 ? std::nullopt : std::optional<std::string>(text.data());
}

void set_petsc_default(const char* name, const char* value) {
  PetscBool is_set = PETSC_FALSE;
  check_petsc(PetscOptionsHasName(nullptr, petsc_prefix, name, &is_set));
  const std::string prefixed = std::string("-") + petsc_prefix + (name + 1);
  if (is_set == PETSC_FALSE) check_petsc(PetscOptionsSetValue(nullptr, prefixed.c_str(), value));
}

bool petsc_has(const char* package) {
  PetscBool has = PETSC_FALSE;
  check_petsc(PetscHasExternalPackage(package, &has));
  return has == PETSC_TRUE;
}

}  // namespace cleave::linalg
