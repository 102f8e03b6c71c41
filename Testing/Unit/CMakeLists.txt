# The tests of the code without VTK, which takes only its case tables from there.
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_path(ISOINDEX_THRUST_DIR thrust/version.h REQUIRED)
include(GoogleTest)

add_library(IsoIndexEmulatedDevice MODULE EmulatedDevice.cpp)
isoindex_configure(IsoIndexEmulatedDevice)
target_include_directories(IsoIndexEmulatedDevice SYSTEM PRIVATE "${ISOINDEX_THRUST_DIR}")
target_compile_definitions(IsoIndexEmulatedDevice PRIVATE
  THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_TBB)
target_compile_options(IsoIndexEmulatedDevice PRIVATE -ffp-contract=off)
target_link_libraries(IsoIndexEmulatedDevice PRIVATE TBB::tbb)
if(ISOINDEX_SANITIZE)
  # Thrust names a system by a null pointer to it.
  target_compile_options(IsoIndexEmulatedDevice PRIVATE -fno-sanitize=null,vptr)
endif()

add_library(IsoIndexTested INTERFACE)
target_link_libraries(IsoIndexTested INTERFACE IsoIndexBuild IsoIndexQuery GTest::gtest rapidcheck)
if(ISOINDEX_SANITIZE)
  set(sources Filters/VtkCellCode.cxx Index/Query/Fetch/ActiveMetaCells.cpp
    Index/Query/Kernel/Backend.cpp Index/Query/Selection/Region.cpp)
  list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/")
  isoindex_add_library(IsoIndexCases ${sources})
  target_link_libraries(IsoIndexCases PUBLIC IsoIndexBuild VTK::CommonDataModel)
  target_link_libraries(IsoIndexTested INTERFACE IsoIndexCases)
else()
  target_link_libraries(IsoIndexTested INTERFACE IsoIndex::VtkFilters)
endif()

add_executable(isoindex-unit-tests
  DeviceTest.cpp
  FaultTest.cpp
  IntervalTreeTest.cpp
  KernelTest.cpp
  LockTest.cpp
  Main.cpp
  MeshBuildTest.cpp
  StepPredictorTest.cpp
  RanksTest.cpp
  StoreTest.cpp
  StructureTest.cpp
  TileTest.cpp)
isoindex_configure(isoindex-unit-tests)
add_dependencies(isoindex-unit-tests IsoIndexEmulatedDevice)
target_compile_definitions(isoindex-unit-tests PRIVATE
  ISOINDEX_EMULATED_DEVICE="$<TARGET_FILE:IsoIndexEmulatedDevice>"
  ISOINDEX_CUDA_DEVICE="${PROJECT_BINARY_DIR}/lib/libIsoIndexCuda.so")
# Optimising the tests themselves takes longer than it saves.
target_compile_options(isoindex-unit-tests PRIVATE $<IF:$<BOOL:${ISOINDEX_SANITIZE}>,-O0,-Og>)
target_link_libraries(isoindex-unit-tests PRIVATE IsoIndexTested)
target_link_options(isoindex-unit-tests PRIVATE LINKER:--wrap=pwrite,--wrap=fsync,--wrap=rename,--wrap=flock)
gtest_discover_tests(isoindex-unit-tests TEST_PREFIX Unit. DISCOVERY_TIMEOUT 60
  PROPERTIES TIMEOUT 600)

# Without the sanitizers they are only listed, for the linters.
set(fuzzers Block Manifest Search Toff)
foreach(name IN LISTS fuzzers)
  set(target isoindex-fuzz-${name})
  add_executable(${target} Fuzz/${name}.cpp)
  isoindex_configure(${target})
  target_link_libraries(${target} PRIVATE IsoIndexTested)
  if(NOT ISOINDEX_SANITIZE)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
    continue()
  endif()
  target_compile_options(${target} PRIVATE -O0)
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/corpus/${name}")
  add_test(NAME Fuzz.${name}
    COMMAND ${target} -seed=1 -max_total_time=${ISOINDEX_FUZZ_SECONDS} -timeout=25
      -len_control=0 corpus/${name}
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}")
endforeach()
