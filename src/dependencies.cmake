set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

find_package(PkgConfig REQUIRED)
if(DEFINED ENV{PETSC_DIR})
  list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}" "$ENV{PETSC_DIR}")
endif()
pkg_search_module(PETSc REQUIRED IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)

set(HDF5_PREFER_PARALLEL ON)
# QUIET lets the search go on after HDF5's compiler wrapper trips over a space in the build path.
find_package(HDF5 QUIET REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial, and Cleave needs a parallel one. "
                      "Install libhdf5-openmpi-dev, or point HDF5_ROOT at a parallel build.")
endif()

find_package(LAPACK REQUIRED)
# Some LAPACK builds hold their C interface, and others ship it as a library of its own.
find_library(CLEAVE_LAPACKE_LIBRARY lapacke)
add_library(cleave_lapack INTERFACE IMPORTED)
target_link_libraries(cleave_lapack INTERFACE
                      $<$<BOOL:${CLEAVE_LAPACKE_LIBRARY}>:${CLEAVE_LAPACKE_LIBRARY}> LAPACK::LAPACK)

find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Iconv REQUIRED)
find_package(FastFloat REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

if(CLEAVE_IMAGING)
  find_package(PNG REQUIRED)
  pkg_check_modules(TIFF REQUIRED IMPORTED_TARGET libtiff-4>=4.5)
  pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3>=3.3)
  # FFTW has no pkg-config file for its MPI transforms.
  find_library(CLEAVE_FFTW_MPI_LIBRARY fftw3_mpi HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)
  add_library(cleave_fftw INTERFACE IMPORTED)
  target_link_libraries(cleave_fftw INTERFACE ${CLEAVE_FFTW_MPI_LIBRARY} PkgConfig::FFTW)
endif()
