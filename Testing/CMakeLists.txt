find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_program(ISOINDEX_PARAVIEW paraview HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
find_program(ISOINDEX_XVFB_RUN xvfb-run REQUIRED)
include(GoogleTest)

# The device code, built for the CPU.
find_path(ISOINDEX_THRUST_DIR thrust/version.h REQUIRED)
add_library(IsoIndexEmulatedDevice MODULE Unit/EmulatedDevice.cpp)
isoindex_configure(IsoIndexEmulatedDevice)
target_include_directories(IsoIndexEmulatedDevice SYSTEM PRIVATE "${ISOINDEX_THRUST_DIR}")
target_compile_definitions(IsoIndexEmulatedDevice PRIVATE
  THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_TBB)
target_compile_options(IsoIndexEmulatedDevice PRIVATE -ffp-contract=off)
target_link_libraries(IsoIndexEmulatedDevice PRIVATE TBB::tbb)

add_executable(isoindex-unit-tests
  Unit/DeviceTest.cpp
  Unit/IntervalTreeTest.cpp
  Unit/KernelTest.cpp
  Unit/Main.cpp
  Unit/MeshBuildTest.cpp
  Unit/PlaybackTest.cpp
  Unit/StoreTest.cpp
  Unit/StructureTest.cpp)
isoindex_configure(isoindex-unit-tests)
add_dependencies(isoindex-unit-tests IsoIndexEmulatedDevice)
target_compile_definitions(isoindex-unit-tests PRIVATE
  ISOINDEX_EMULATED_DEVICE="$<TARGET_FILE:IsoIndexEmulatedDevice>"
  ISOINDEX_CUDA_DEVICE="${PROJECT_BINARY_DIR}/lib/libIsoIndexCuda.so")
# Optimising the tests themselves takes longer than it saves.
target_compile_options(isoindex-unit-tests PRIVATE -Og)
target_link_libraries(isoindex-unit-tests PRIVATE
  IsoIndex::VtkFilters IsoIndexBuild IsoIndexKernels GTest::gtest rapidcheck)
gtest_discover_tests(isoindex-unit-tests TEST_PREFIX Unit. DISCOVERY_TIMEOUT 60
  PROPERTIES TIMEOUT 300)

set(environment
  "ISOINDEX_PLUGIN=$<TARGET_FILE:IsoIndex>"
  "ISOINDEX_COMMAND=${PROJECT_BINARY_DIR}/bin/isoindex"
  "ISOINDEX_EMULATED_DEVICE=$<TARGET_FILE:IsoIndexEmulatedDevice>"
  "ISOINDEX_PARAVIEW=${ISOINDEX_PARAVIEW}"
  "ISOINDEX_PVPYTHON=${ISOINDEX_PVPYTHON}"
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
