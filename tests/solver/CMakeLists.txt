cleave_unit_test(solver SOURCES stopping_test.cpp)
