cleave_layer(models
  SOURCES
    column_statistics.cpp
    regression.cpp
    regression_data.cpp
    regression_problem.cpp
    synthetic.cpp)
