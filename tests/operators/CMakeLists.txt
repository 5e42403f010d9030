cleave_unit_test(operators SOURCES operator_properties_test.cpp LIBRARIES PkgConfig::PETSc RANKS 1)
