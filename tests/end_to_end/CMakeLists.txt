# Debian's python3-* packages serve the system's interpreter, which may not be the one on PATH.
set(CLEAVE_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest, SciPy and h5py")

set(environment ${cleave_test_environment} PYTHONDONTWRITEBYTECODE=1
    "CLEAVE_PROGRAM=$<TARGET_FILE:cleave_program>" "CLEAVE_MPIEXEC=${MPIEXEC_EXECUTABLE}")

file(GLOB test_files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS test_files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "end_to_end." name ${name})
  add_test(NAME ${name} COMMAND ${CLEAVE_PYTHON} -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 PROCESSORS 2 ENVIRONMENT "${environment}")
endforeach()
