set(dispatched dense_panel.cpp moments.cpp narrow_gram.cpp precise_products.cpp sparse_panel.cpp)
cleave_layer(kernels
  SOURCES ${dispatched} cholesky.cpp compress.cpp elastic_quadratic.cpp givens_factor.cpp
          gram.cpp products.cpp
          quasi_newton.cpp select.cpp
  LIBRARIES hwy::hwy cleave_lapack)
set_source_files_properties(sparse_panel.cpp PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-fno-tree-vectorize")
# Highway includes these files in themselves.
set_source_files_properties(${dispatched} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
