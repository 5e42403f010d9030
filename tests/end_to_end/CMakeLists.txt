# Debian's python3-* packages serve the system's interpreter, which may not be the one on PATH.
set(CLEAVE_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest, SciPy and h5py")

set(environment ${cleave_test_environment} PYTHONDONTWRITEBYTECODE=1
    "CLEAVE_PROGRAM=$<TARGET_FILE:cleave_program>" "CLEAVE_MPIEXEC=${MPIEXEC_EXECUTABLE}"
    "CXX=${CMAKE_CXX_COMPILER}" "CXXFLAGS=${CMAKE_CXX_FLAGS}")

# These spend most of their time waiting for launchers, so each counts as one processor.
file(GLOB test_files CONFIGURE_DEPENDS test_*.py)
if(NOT CLEAVE_INSTALL)
  list(FILTER test_files EXCLUDE REGEX "test_install.py$")
endif()
if(NOT CLEAVE_IMAGING)
  list(FILTER test_files EXCLUDE REGEX "test_(image|image_files|paper).py$")
endif()
foreach(file IN LISTS test_files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "end_to_end." name ${name})
  add_test(NAME ${name} COMMAND ${CLEAVE_PYTHON} -m pytest -q -rfEs -p no:cacheprovider ${file})
  # pytest's last line starts with the number skipped only if nothing passed or failed.
  set_tests_properties(${name} PROPERTIES TIMEOUT ${cleave_test_timeout}
                       ENVIRONMENT "${environment}"
                       SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  # These two have several daemons at once, which need a folder each.
  if(NOT name MATCHES "namespaces|slurm")
    cleave_give_own_mpi_folder(${name})
  endif()
endforeach()
# The longest start first.
set_tests_properties(end_to_end.checkpoint end_to_end.slurm end_to_end.solve PROPERTIES COST 100)
