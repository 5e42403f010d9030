cleave_unit_test(models SOURCES first_order_test.cpp polish_test.cpp regression_test.cpp)
