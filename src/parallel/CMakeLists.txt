cleave_layer(parallel
  SOURCES agree.cpp array.cpp communicator.cpp environment.cpp partition.cpp
  LIBRARIES PkgConfig::PETSc)
