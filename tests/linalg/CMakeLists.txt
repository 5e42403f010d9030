cleave_unit_test(linalg SOURCES conjugate_gradients_test.cpp lanczos_test.cpp normal_solver_test.cpp
                 LIBRARIES PkgConfig::PETSc)
