cleave_layer(solver
  SOURCES
    dual_projection.cpp
    duality_gap.cpp
    engine.cpp
    gram_factor.cpp
    gram_matrix.cpp
    norm.cpp
    options.cpp
    restarts.cpp
    scaling.cpp
    solution.cpp
    stopping.cpp
  LIBRARIES PkgConfig::PETSc cleave_lapack)
