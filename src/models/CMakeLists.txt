cleave_layer(models SOURCES synthetic.cpp)
