# Read by find_package(cleave).
if(TARGET cleave::cleave)
  return()
endif()

# FindHDF5 probes with the C compiler.
enable_language(C)
set(CLEAVE_IMAGING @CLEAVE_IMAGING@)
include("${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/targets.cmake")
