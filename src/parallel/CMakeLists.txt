cleave_layer(parallel
  SOURCES agree.cpp array.cpp communicator.cpp environment.cpp partition.cpp redistribute.cpp
  LIBRARIES PkgConfig::PETSc)
