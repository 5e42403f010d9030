cleave_layer(operators
  SOURCES
    adjoint_error.cpp
    callback.cpp
    design.cpp
    diagonal.cpp
    from_entries.cpp
    identity.cpp
    operator.cpp
    petsc_matrix.cpp
    stack.cpp
    stored.cpp
  LIBRARIES PkgConfig::PETSc)
