# The parts of every layer that only image restoration needs. They compile as one unit.
cleave_layer(imaging
  SOURCES
    parallel/halo.cpp
    kernels/image_rows.cpp
    functions/total_variation.cpp
    operators/image/fourier_samples.cpp operators/image/gradient.cpp operators/image/transform.cpp
    models/imaging/checks.cpp models/imaging/image.cpp models/imaging/image_judge.cpp
    models/imaging/pixel_term.cpp models/imaging/restore.cpp models/imaging/row_sweep.cpp
    models/imaging/spectral_term.cpp models/imaging/spectrum.cpp
    io/image/formats.cpp io/image/hdf5_image.cpp io/image/image_file.cpp
    io/image/image_result.cpp io/image/netpbm.cpp io/image/png.cpp io/image/tiff.cpp
  LIBRARIES PkgConfig::PETSc hwy::hwy cleave_fftw HDF5::HDF5 PNG::PNG PkgConfig::TIFF)
set_source_files_properties(kernels/image_rows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "-ffp-contract=fast;-fno-trapping-math")
target_compile_definitions(cleave INTERFACE CLEAVE_IMAGING)
target_sources(cleave_program PRIVATE cli/image.cpp cli/image_flags.cpp)
