find_package(benchmark REQUIRED)

add_executable(bench_kernels kernels.cpp)
cleave_target_defaults(bench_kernels)
target_include_directories(bench_kernels PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(bench_kernels PRIVATE cleave::cleave cleave_lapack benchmark::benchmark_main)
