cleave_unit_test(io
  SOURCES
    destination_test.cpp hdf5_test.cpp hdf5_data_test.cpp libsvm_test.cpp line_numbers_test.cpp
    matrix_market_test.cpp read_dataset_test.cpp row_places_test.cpp
    round_trip_test.cpp table_forms_test.cpp table_misreads_test.cpp table_test.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB FastFloat::fast_float)
