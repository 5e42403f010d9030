# Installs the program, and the library as the package `cleave` with the target cleave::cleave.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/cleave)

# Libraries from modules or Spack are found at run time where they were found at build time.
set_target_properties(cleave cleave_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(cleave_program PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
else()
  # Otherwise CMake pads the search path of build/cleave with empty entries, and the loader takes
  # those for the working directory.
  set_target_properties(cleave_program PROPERTIES BUILD_WITH_INSTALL_RPATH ON)
endif()

install(TARGETS cleave_program)
install(TARGETS cleave EXPORT cleave_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/cleave TYPE INCLUDE)
install(EXPORT cleave_targets NAMESPACE cleave:: FILE targets.cmake DESTINATION ${package_directory})

write_basic_package_version_file(cleave-config-version.cmake COMPATIBILITY SameMinorVersion)
configure_file(cleave-config.cmake cleave-config.cmake @ONLY)
install(FILES dependencies.cmake ${CMAKE_CURRENT_BINARY_DIR}/cleave-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/cleave-config-version.cmake
        DESTINATION ${package_directory})
