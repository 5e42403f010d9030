cleave_layer(io
  SOURCES
    destination.cpp fit_file.cpp result_file.cpp synthetic_file.cpp
    hdf5/handle.cpp hdf5/input.cpp hdf5/output.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB Iconv::Iconv $<BUILD_INTERFACE:FastFloat::fast_float>)
