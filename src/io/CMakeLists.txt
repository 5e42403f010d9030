cleave_layer(io
  SOURCES
    hdf5/handle.cpp hdf5/input.cpp hdf5/output.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB Iconv::Iconv $<BUILD_INTERFACE:FastFloat::fast_float>)
