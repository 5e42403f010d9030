cleave_layer(methods
  SOURCES
    alternating.cpp
    halpern.cpp
    iterative_subproblem.cpp
    padmm.cpp
    parpd.cpp
    penalty.cpp
    quadratic_subproblem.cpp
    scheme.cpp
    scvx_padmm.cpp
    scvx_parpd.cpp
    subproblem.cpp
    three_sequences.cpp
  LIBRARIES PkgConfig::PETSc)
