cleave_layer(functions
  SOURCES checks.cpp elastic_net.cpp function.cpp pinball.cpp zero.cpp)
