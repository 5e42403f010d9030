cleave_layer(models
  SOURCES
    column_statistics.cpp composite.cpp
    regression.cpp
    regression_data.cpp
    regression_problem.cpp
    synthetic.cpp)
