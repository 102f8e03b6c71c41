add_subdirectory(Unit)
if(NOT ISOINDEX_BUILD_PLUGIN)
  return()
endif()

# The examples are tested against the installed tree. Here they are only listed, for the linters.
add_subdirectory(../Index/examples examples EXCLUDE_FROM_ALL)

add_library(IsoIndexContourArray MODULE EXCLUDE_FROM_ALL Benchmarks/ContourArray.cpp)
isoindex_configure(IsoIndexContourArray)
target_link_libraries(IsoIndexContourArray PRIVATE IsoIndex::Index)

find_program(ISOINDEX_PARAVIEW paraview HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
find_program(ISOINDEX_XVFB_RUN xvfb-run REQUIRED)

set(environment
  "ISOINDEX_PLUGIN=$<TARGET_FILE:IsoIndex>"
  "ISOINDEX_COMMAND=${PROJECT_BINARY_DIR}/bin/isoindex"
  "ISOINDEX_EMULATED_DEVICE=${emulated_device}"
  "ISOINDEX_PARAVIEW=${ISOINDEX_PARAVIEW}"
  "ISOINDEX_PVPYTHON=${ISOINDEX_PVPYTHON}"
  "ISOINDEX_PYTHON=${Python_EXECUTABLE}"
  "PYTHONPATH=${PROJECT_BINARY_DIR}/lib/python"
  "ISOINDEX_DATA_DIR=${ISOINDEX_DATA_DIR}")
set(preload
  "LD_LIBRARY_PATH=path_list_append:$<TARGET_FILE_DIR:IsoIndexExpat>"
  "LD_PRELOAD=path_list_append:$<TARGET_FILE_NAME:IsoIndexExpat>")

# Each file runs in a pvpython of its own.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "/test_(.*)\\.py" ".\\1" name "${script}")
  set(display)
  if(name MATCHES "^Gui|^Parallel.programs")
    set(display "${ISOINDEX_XVFB_RUN}" -a -s "-screen 0 1400x1000x24 -noreset")
  endif()
  add_test(NAME ${name}
    COMMAND ${display} "${ISOINDEX_PVPYTHON}" --disable-registry run_pytest.py "${script}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment}" ENVIRONMENT_MODIFICATION "${preload}"
    SKIP_RETURN_CODE 77 TIMEOUT 600)
endforeach()
