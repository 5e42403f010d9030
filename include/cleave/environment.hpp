#pragma once

namespace cleave {

/// Starts MPI unless it runs already, and ends it on destruction if it started it.
/// A program that starts MPI or PETSc by itself needs none.
class Environment {
 public:
  Environment();
  ~Environment();
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;

 private:
  bool started_mpi_ = false;
};

}  // namespace cleave
