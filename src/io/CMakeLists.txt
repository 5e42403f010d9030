cleave_layer(io
  SOURCES
    destination.cpp overwriting.cpp sizing.cpp storage.cpp unite.cpp versions.cpp wording.cpp
    checkpoint/checkpoint_file.cpp checkpoint/fingerprint.cpp checkpoint/finished_fits.cpp
    checkpoint/identity.cpp checkpoint/stores.cpp
    data/data_file.cpp data/detect_format.cpp data/libsvm.cpp data/read_dataset.cpp
    data/row_places.cpp data/synthetic_file.cpp
    data/hdf5/fill_values.cpp data/hdf5/matlab.cpp data/hdf5/read_hdf5.cpp data/hdf5/shards.cpp
    data/matrix_market/header.cpp data/matrix_market/read_matrix_market.cpp
    data/table/codes.cpp data/table/counters.cpp data/table/header.cpp data/table/layout.cpp
    data/table/levels.cpp data/table/marks.cpp data/table/missing_marks.cpp data/table/notes.cpp
    data/table/numeric_header.cpp data/table/read_table.cpp data/table/row_reader.cpp
    data/table/rows.cpp data/table/sample.cpp data/table/table_ends.cpp data/table/totals.cpp
    hdf5/categories.cpp hdf5/gaps.cpp hdf5/handle.cpp hdf5/input.cpp hdf5/matrix.cpp
    hdf5/matrix_writer.cpp hdf5/other_files.cpp hdf5/output.cpp hdf5/selection.cpp
    hdf5/shared_file.cpp hdf5/storage_check.cpp
    path/fit_path.cpp path/model_grid.cpp
    problem/block_function.cpp problem/placement.cpp problem/read_problem.cpp
    result/fit_file.cpp result/image_record.cpp result/prediction.cpp
    result/prediction_lines.cpp result/restated_fit.cpp
    result/result_file.cpp result/solution_file.cpp
    text/booleans.cpp text/division.cpp text/encoding.cpp text/joined_text.cpp text/lines.cpp
    text/numerals.cpp text/records.cpp text/spelling.cpp text/stream.cpp
  LIBRARIES HDF5::HDF5 ZLIB::ZLIB Iconv::Iconv $<BUILD_INTERFACE:FastFloat::fast_float>)
# In a large unit, the compiler runs out of its budget for inlining before it reaches these loops.
set_source_files_properties(data/libsvm.cpp data/table/rows.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(cleave_io PRIVATE CLEAVE_VERSION="${PROJECT_VERSION}")
