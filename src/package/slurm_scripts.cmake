# The job scripts go to share/cleave/cluster, with a site.sh that finds the installed program.
set(cluster ${PROJECT_SOURCE_DIR}/cluster)
set(scripts_directory ${CMAKE_INSTALL_DATADIR}/cleave/cluster)
install(DIRECTORY ${cluster}/ DESTINATION ${scripts_directory} USE_SOURCE_PERMISSIONS
        FILES_MATCHING PATTERN *.sbatch PATTERN job.sh PATTERN submit.sh)

file(RELATIVE_PATH scripts_to_bin
     ${CMAKE_INSTALL_FULL_DATADIR}/cleave/cluster ${CMAKE_INSTALL_FULL_BINDIR})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${cluster}/site.sh)
file(READ ${cluster}/site.sh site)
string(REPLACE ../build/cleave ${scripts_to_bin}/cleave site "${site}")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/site.sh "${site}")

# An installed site.sh may have been edited, so it is never replaced.
string(CONFIGURE [[
  cmake_path(APPEND CMAKE_INSTALL_PREFIX "@scripts_directory@" OUTPUT_VARIABLE scripts)
  if(NOT EXISTS "$ENV{DESTDIR}${scripts}/site.sh")
    file(INSTALL "@CMAKE_CURRENT_BINARY_DIR@/site.sh" DESTINATION "${scripts}")
  endif()
]] install_site @ONLY)
install(CODE "${install_site}")
