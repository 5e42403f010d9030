cleave_layer(operators SOURCES design.cpp identity.cpp operator.cpp stored.cpp)
