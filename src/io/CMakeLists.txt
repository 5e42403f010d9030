cleave_layer(io
  SOURCES
    data_file.cpp destination.cpp fit_file.cpp result_file.cpp synthetic_file.cpp
    detect_format.cpp libsvm.cpp read_dataset.cpp storage.cpp unite.cpp versions.cpp wording.cpp
    image_record.cpp overwriting.cpp predictions.cpp restated_fit.cpp row_places.cpp
    sizing.cpp solution_file.cpp
    checkpoint/checkpoint_file.cpp checkpoint/fingerprint.cpp checkpoint/finished_fits.cpp
    checkpoint/stores.cpp
    problem/block_function.cpp problem/placement.cpp problem/read_problem.cpp
    hdf5/handle.cpp hdf5/input.cpp hdf5/output.cpp
    hdf5/categories.cpp hdf5/matlab.cpp hdf5/matrix.cpp hdf5/matrix_writer.cpp hdf5/read_hdf5.cpp
    hdf5/fill_values.cpp hdf5/gaps.cpp hdf5/other_files.cpp hdf5/selection.cpp
    hdf5/storage_check.cpp hdf5/shards.cpp hdf5/shared_file.cpp
    matrix_market/header.cpp matrix_market/read_matrix_market.cpp
    table/header.cpp table/layout.cpp table/levels.cpp table/marks.cpp table/notes.cpp
    table/codes.cpp table/counters.cpp table/missing_marks.cpp table/numeric_header.cpp
    table/table_ends.cpp table/totals.cpp
    table/read_table.cpp table/row_reader.cpp table/rows.cpp table/sample.cpp
    text/division.cpp text/encoding.cpp text/lines.cpp text/numerals.cpp text/records.cpp
    text/booleans.cpp text/spelling.cpp text/joined_text.cpp text/stream.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB Iconv::Iconv $<BUILD_INTERFACE:FastFloat::fast_float>)
# In a large unit, the compiler runs out of its budget for inlining before it reaches these loops.
set_source_files_properties(libsvm.cpp table/rows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(cleave_io PRIVATE CLEAVE_VERSION="${PROJECT_VERSION}")
