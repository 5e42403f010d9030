cleave_layer(methods SOURCES halpern.cpp parpd.cpp scheme.cpp)
