# What `cmake --install` installs.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/cleave)

# Libraries from modules or Spack are found at run time where they were found at build time.
set_target_properties(cleave cleave_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(BUILD_SHARED_LIBS)
  set_target_properties(cleave PROPERTIES SOVERSION ${PROJECT_VERSION})
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(cleave_program PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
else()
  # Otherwise CMake pads the search path of build/cleave with empty entries, and the loader takes
  # those for the working directory.
  set_target_properties(cleave_program PROPERTIES BUILD_WITH_INSTALL_RPATH ON)
endif()

install(TARGETS cleave_program)
install(PROGRAMS ${PROJECT_BINARY_DIR}/cleave-plot TYPE BIN)
install(TARGETS cleave EXPORT cleave_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/cleave TYPE INCLUDE)
install(EXPORT cleave_targets NAMESPACE cleave:: FILE targets.cmake
        DESTINATION ${package_directory})

write_basic_package_version_file(cleave-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cleave-config.cmake cleave-config.cmake @ONLY)
install(FILES dependencies.cmake ${CMAKE_CURRENT_BINARY_DIR}/cleave-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/cleave-config-version.cmake
        DESTINATION ${package_directory})

include(pkg_config.cmake)

configure_file(cleave.1 cleave.1 @ONLY)
file(CONFIGURE OUTPUT cleave-plot.1 CONTENT ".so man1/cleave.1\n")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/cleave.1 ${CMAKE_CURRENT_BINARY_DIR}/cleave-plot.1
        DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC OPTIONAL
        PATTERN paper EXCLUDE PATTERN *.sh EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

include(slurm_scripts.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(debian.cmake)
endif()
