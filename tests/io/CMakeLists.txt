cleave_unit_test(io
  SOURCES
    hdf5_test.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB)
