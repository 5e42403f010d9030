cleave_unit_test(cli RANKS 1
  SOURCES log_test.cpp report_test.cpp
  LIBRARIES cleave_cli HDF5::HDF5)

# The job under test aborts, so it is a program of its own. A hang runs into the timeout.
add_executable(lone_failure lone_failure.cpp)
cleave_target_defaults(lone_failure)
target_link_libraries(lone_failure PRIVATE cleave_cli)
add_test(NAME cli.lone_failure
         COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:lone_failure>)
set_tests_properties(cli.lone_failure PROPERTIES
                     PASS_REGULAR_EXPRESSION "cleave: error: on rank 1: out of memory"
                     TIMEOUT 60 ENVIRONMENT "${cleave_test_environment}")
