cleave_unit_test(io
  SOURCES
    destination_test.cpp
    hdf5_test.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB)
