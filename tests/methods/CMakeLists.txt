cleave_unit_test(methods SOURCES composite_test.cpp theorems_test.cpp)
