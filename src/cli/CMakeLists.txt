# How a job runs and what it prints. Tests link this too.
add_library(cleave_cli STATIC
  console.cpp flag_names.cpp job.cpp json_report.cpp log.cpp process.cpp signals.cpp
  text_report.cpp)
cleave_target_defaults(cleave_cli)
target_include_directories(cleave_cli PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(cleave_cli PUBLIC cleave::cleave fmt::fmt HDF5::HDF5
                      PRIVATE nlohmann_json::nlohmann_json)

add_executable(cleave_program
  answer.cpp command_line.cpp convert.cpp data_flags.cpp dry_run.cpp fit.cpp
  generate.cpp main.cpp model_flags.cpp predict.cpp show.cpp solve.cpp solver_flags.cpp)
cleave_target_defaults(cleave_program)
target_link_libraries(cleave_program PRIVATE cleave_cli CLI11::CLI11 HDF5::HDF5)
target_compile_definitions(cleave_program PRIVATE CLEAVE_VERSION="${PROJECT_VERSION}")
# CLI11 is slow to compile and runs for a moment: compile it once, and optimise it little. With
# less, the linker would take slow copies of the library's templates from here.
target_compile_options(cleave_program PRIVATE -O1)
set_target_properties(cleave_program PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
  OUTPUT_NAME cleave RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# In one unit with CLI11, clang-tidy would follow every exception from main through all of it.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
