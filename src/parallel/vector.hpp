#pragma once

#include <memory>

#include "parallel/space.hpp"

struct _p_Vec;  // PETSc's name, so its header stays out.

namespace cleave {

/// A PETSc vector over a Space, made inside a PetscScope. Only creation is collective.
class Vector {
 public:
  /// Holds nothing.
  Vector() = default;
  /// Zeros, which take no memory until they are written.
  explicit Vector(const Space& space);

  /// Throws InputError if this PETSc cannot count so many of something.
  static void check_length(Index length, const char* what);

  [[nodiscard]] bool exists() const { return handle_ != nullptr; }
  [[nodiscard]] ConstSpan read() const { return exists() ? values_ : Span(); }
  /// Tells PETSc that the entries change. Ask again after any other call.
  [[nodiscard]] Span write();

  void fill(double value);
  /// this = x
  void assign(const Vector& x);
  /// this = a x + b this
  void combine(double a, const Vector& x, double b);

 private:
  struct Destroy {
    void operator()(_p_Vec* handle) const;
    void operator()(double* storage) const;
  };
  std::unique_ptr<double, Destroy> storage_;
  Span values_;  ///< Within the storage.
  std::unique_ptr<_p_Vec, Destroy> handle_;
};

}  // namespace cleave
