cleave_layer(models
  SOURCES
    column_statistics.cpp
    composite.cpp
    consensus.cpp dwarfing_cells.cpp
    labels.cpp
    regression.cpp
    regression_data.cpp
    regression_problem.cpp
    response.cpp
    synthetic.cpp)
