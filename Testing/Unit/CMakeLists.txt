# The tests of Kernels and Index. They need no ParaView.
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_test(NAME Unit.Includes
  COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/check_includes.py")

add_library(IsoIndexTested INTERFACE)
target_link_libraries(IsoIndexTested INTERFACE IsoIndexBuild IsoIndexQuery GTest::gtest rapidcheck)

function(isoindex_add_tests target)
  add_executable(${target} Main.cpp ${ARGN})
  isoindex_configure(${target})
  # Optimising the tests themselves takes longer than it saves.
  target_compile_options(${target} PRIVATE $<IF:$<BOOL:${ISOINDEX_SANITIZE}>,-O0,-Og>)
  target_link_libraries(${target} PRIVATE IsoIndexTested)
  gtest_discover_tests(${target} TEST_PREFIX Unit. DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
endfunction()

isoindex_add_tests(isoindex-query-tests LibraryTest.cpp QueryTest.cpp WriterTest.cpp)
target_link_libraries(isoindex-query-tests PRIVATE IsoIndex::Index)
if(ISOINDEX_SANITIZE_THREADS)
  return()
endif()

# The device code on the CPU. Without Thrust, its tests skip themselves.
find_path(ISOINDEX_THRUST_DIR thrust/version.h)
if(ISOINDEX_THRUST_DIR)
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
  set(emulated_device "$<TARGET_FILE:IsoIndexEmulatedDevice>")
  set(emulated_device "${emulated_device}" PARENT_SCOPE)
endif()

isoindex_add_tests(isoindex-unit-tests
  DeviceTest.cpp
  FaultTest.cpp
  IntervalTreeTest.cpp
  KernelTest.cpp
  LockTest.cpp
  MeshBuildTest.cpp
  StepPredictorTest.cpp
  RanksTest.cpp
  StoreTest.cpp
  StructureTest.cpp
  TileTest.cpp)

target_compile_definitions(isoindex-unit-tests PRIVATE
  ISOINDEX_EMULATED_DEVICE="${emulated_device}"
  ISOINDEX_CUDA_DEVICE="${PROJECT_BINARY_DIR}/lib/libIsoIndexCuda.so")
target_link_options(isoindex-unit-tests PRIVATE LINKER:--wrap=pwrite,--wrap=fsync,--wrap=rename,--wrap=flock)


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

# Where there is a ParaView, the cells of one fuzzer also go through the plugin's callback into VTK.
if(ISOINDEX_SANITIZE)
  find_package(ParaView 5.11 QUIET)
  if(ParaView_FOUND)
    target_sources(isoindex-fuzz-Block PRIVATE "${PROJECT_SOURCE_DIR}/Readers/Convert/VtkCellCode.cxx")
    target_link_libraries(isoindex-fuzz-Block PRIVATE VTK::CommonDataModel)
    target_compile_definitions(isoindex-fuzz-Block PRIVATE ISOINDEX_FUZZ_VTK)
  endif()
endif()
