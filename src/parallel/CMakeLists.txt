cleave_layer(parallel
  SOURCES
    agree.cpp
    allreduce_exchange.cpp
    array.cpp
    communicator.cpp
    environment.cpp
    neighbour_exchange.cpp
    partition.cpp
    petsc.cpp
    redistribute.cpp
    row_exchange.cpp
    row_map.cpp
    space.cpp
    vector.cpp
  LIBRARIES PkgConfig::PETSc)
