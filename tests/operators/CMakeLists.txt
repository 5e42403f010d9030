cleave_unit_test(operators SOURCES operator_properties_test.cpp RANKS 1)
