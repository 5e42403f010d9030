# What every target of this project is compiled with.
function(cleave_target_defaults target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                         -Wno-missing-field-initializers -fopenmp-simd
                         $<$<BOOL:${CLEAVE_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

add_library(cleave)
add_library(cleave::cleave ALIAS cleave)
cleave_target_defaults(cleave)
target_include_directories(cleave PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(cleave PUBLIC MPI::MPI_CXX PRIVATE fmt::fmt)

# Compiles one folder of src into the library.
function(cleave_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;LIBRARIES")
  set(target cleave_${name})
  add_library(${target} OBJECT ${layer_SOURCES})
  cleave_target_defaults(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  # A parent project with no build type would leave the loops unoptimised.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition -fno-math-errno
                         $<$<CONFIG:>:-O3>)
  target_include_directories(${target}
                             PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${target} PUBLIC MPI::MPI_CXX fmt::fmt ${layer_LIBRARIES})
  target_sources(cleave PRIVATE $<TARGET_OBJECTS:${target}>)
  target_link_libraries(cleave PRIVATE ${layer_LIBRARIES})
endfunction()

# Each layer uses only those above it.
add_subdirectory(parallel)
add_subdirectory(kernels)
add_subdirectory(functions)
add_subdirectory(operators)
add_subdirectory(problem)
add_subdirectory(methods)
add_subdirectory(solver)
add_subdirectory(models)
add_subdirectory(io)
add_subdirectory(cli)
configure_file(plot/cleave_plot.py ${PROJECT_BINARY_DIR}/cleave-plot COPYONLY)
if(CLEAVE_IMAGING)
  include(imaging.cmake)
endif()

if(CLEAVE_INSTALL)
  add_subdirectory(package)
else()
  set_target_properties(cleave_cli cleave_program PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
