cmake_minimum_required(VERSION 3.22)
project(cleave VERSION 1.0.1 LANGUAGES C CXX
        DESCRIPTION "Separable convex optimisation across MPI ranks")

option(CLEAVE_BUILD_TESTS "Build the tests and the benchmarks" OFF)
option(CLEAVE_BUILD_PAPER "Build the experiments of examples/paper" OFF)
option(CLEAVE_FUZZ "Link the fuzzers; see tests/fuzz/run.sh" OFF)
option(CLEAVE_IMAGING "Build image restoration, which links FFTW (GPL), libpng and libtiff" ON)
option(CLEAVE_INSTALL "Build the program, and install it with the library" ${PROJECT_IS_TOP_LEVEL})
option(CLEAVE_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
# Parsing headers is most of the build, so each folder compiles as one unit unless told otherwise.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

include(src/package/dependencies.cmake)
# These hold only headers, so the installed library does not need them.
foreach(package IN ITEMS CLI11 FastFloat nlohmann_json)
  find_package(${package} REQUIRED)
endforeach()
add_subdirectory(src)

if(CLEAVE_IMAGING AND (CLEAVE_BUILD_PAPER OR CLEAVE_BUILD_TESTS))
  add_subdirectory(examples/paper)
endif()
if(CLEAVE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
