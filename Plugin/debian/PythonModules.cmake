# From Debian 13 on, ParaView's CMake package lists its Python modules without Python's suffix, and
# then stops because those files do not exist. Nothing here links to them, so that check is skipped.
# It follows the removal of the watched variable in every file of exported targets.
function(isoindex_skip_python_modules variable access value file)
  if(access STREQUAL "REMOVED_ACCESS" AND file MATCHES "Python[A-Za-z]*-targets\\.cmake$")
    set(_cmake_import_check_targets "" PARENT_SCOPE)
  endif()
endfunction()
variable_watch(_cmake_config_files isoindex_skip_python_modules)
