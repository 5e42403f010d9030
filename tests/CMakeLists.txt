find_package(GTest REQUIRED)

# Every timeout is multiplied by this.
set(cleave_slowness 1)
if(CMAKE_CXX_FLAGS MATCHES -fsanitize)
  set(cleave_slowness 5)
endif()
math(EXPR cleave_test_timeout "400 * ${cleave_slowness}")

set(cleave_test_environment
    CLEAVE_SLOWNESS=${cleave_slowness}
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OPENBLAS_NUM_THREADS=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1)

add_library(cleave_test_main STATIC support/main.cpp)
cleave_target_defaults(cleave_test_main)
target_include_directories(cleave_test_main PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(cleave_test_main PUBLIC cleave::cleave fmt::fmt GTest::gmock)

# Launchers that run side by side can remove the folder that they share from under each other.
function(cleave_give_own_mpi_folder test)
  string(MD5 key "${PROJECT_BINARY_DIR} ${test}")
  set_property(TEST ${test} APPEND PROPERTY
               ENVIRONMENT OMPI_MCA_orte_top_session_dir=/tmp/cleave-test.${key})
endfunction()

# Runs a program as a test on each number of ranks that follows.
function(cleave_test_on_ranks name target)
  foreach(ranks IN LISTS ARGN)
    add_test(NAME ${name}.ranks${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}>)
    set_tests_properties(${name}.ranks${ranks} PROPERTIES
                         TIMEOUT ${cleave_test_timeout} PROCESSORS ${ranks}
                         ENVIRONMENT "${cleave_test_environment}")
    cleave_give_own_mpi_folder(${name}.ranks${ranks})
  endforeach()
endfunction()

# One GoogleTest program for a layer. It runs at 1, 2 and 3 ranks unless RANKS says otherwise.
function(cleave_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES;RANKS")
  if(NOT test_RANKS)
    set(test_RANKS 1 2 3)
  endif()
  add_executable(test_${name} ${test_SOURCES})
  cleave_target_defaults(test_${name})
  # Optimising the tests themselves costs more time than it saves.
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE cleave_test_main ${test_LIBRARIES})
  cleave_test_on_ranks(${name} test_${name} ${test_RANKS})
endfunction()

add_subdirectory(parallel)
add_subdirectory(kernels)
add_subdirectory(functions)
add_subdirectory(operators)
add_subdirectory(linalg)
add_subdirectory(methods)
add_subdirectory(engine)
add_subdirectory(models)
add_subdirectory(io)
add_subdirectory(cli)
add_subdirectory(end_to_end)
add_subdirectory(bench)
add_subdirectory(fuzz)
add_subdirectory(../examples examples)
