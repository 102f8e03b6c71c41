cmake_minimum_required(VERSION 3.22)
# ParaView's CMake package needs C as well.
project(IsoIndex VERSION 0.1.0 LANGUAGES C CXX)

option(ISOINDEX_BUILD_PLUGIN "Build the ParaView plugin, and not only the library" ON)
option(ISOINDEX_BUILD_PYTHON "Build the Python package and the command. The plugin implies it" OFF)
option(ISOINDEX_BUILD_TESTS "Build the tests" OFF)
option(ISOINDEX_WARNINGS_AS_ERRORS "Fail on a compiler warning" OFF)
option(ISOINDEX_UNITY_BUILD "Compile each library as one unit, which reads its headers once" ON)
option(ISOINDEX_USE_CUDA "Build the CUDA back end, if nvcc is found" ON)
option(ISOINDEX_SANITIZE "With Clang, build no plugin but the unit tests and the fuzzers, sanitized" OFF)
option(ISOINDEX_SANITIZE_THREADS "Build no plugin but the tests of queries, under ThreadSanitizer" OFF)
set(ISOINDEX_VTK_PYTHON "" CACHE FILEPATH "A Python that has VTK, to generate the case tables")
set(ISOINDEX_FUZZ_SECONDS 10 CACHE STRING "How long each fuzzer runs as a test")
set(ISOINDEX_DATA_DIR "" CACHE PATH "Real datasets for the tests, which skip themselves without")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

if(ISOINDEX_SANITIZE OR ISOINDEX_SANITIZE_THREADS)
  set(ISOINDEX_BUILD_PLUGIN OFF)
endif()

# Debian's ParaView refers to Python's targets without looking for them.
find_package(Python3 QUIET COMPONENTS Interpreter Development)
if(NOT Python_EXECUTABLE)
  set(Python_EXECUTABLE "${Python3_EXECUTABLE}")
endif()
include(Plugin/debian/PythonModules.cmake)
if(ISOINDEX_BUILD_PLUGIN)
  find_package(ParaView 5.11 REQUIRED)
  find_program(ISOINDEX_PVPYTHON pvpython HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
endif()
include(Dependencies.cmake)

# What all of the project's own code is compiled with. Includes are written from the project's root.
function(isoindex_configure target)
  target_include_directories(${target} PRIVATE
    "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/Index/include")
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${ISOINDEX_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${target} PRIVATE -Wall -Wextra
    $<$<BOOL:${ISOINDEX_WARNINGS_AS_ERRORS}>:-Werror>)
  # These come from the optimiser, and newer compilers raise them for sound uses of containers.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 15)
    foreach(warning IN ITEMS array-bounds free-nonheap-object maybe-uninitialized stringop-overflow)
      target_compile_options(${target} PRIVATE -Wno-error=${warning})
    endforeach()
  endif()
endfunction()

function(isoindex_add_library name)
  add_library(${name} STATIC ${ARGN})
  isoindex_configure(${name})
endfunction()

if(ISOINDEX_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  # The fuzzers follow the parsers, and those are all in Index.
  add_compile_options($<$<NOT:$<STREQUAL:$<TARGET_PROPERTY:NAME>,IsoIndexKernels>>:-fsanitize=fuzzer-no-link>)
  # Tracing comparisons makes loops ten times slower. Only the store's parsers gain from it.
  add_compile_options($<$<NOT:$<STREQUAL:$<TARGET_PROPERTY:NAME>,IsoIndexStore>>:-fno-sanitize-coverage=trace-cmp>
    -fno-sanitize-coverage=stack-depth,indirect-calls)
  add_compile_definitions(ISOINDEX_SANITIZED)
  add_link_options(-fsanitize=address,undefined)
elseif(ISOINDEX_SANITIZE_THREADS)
  add_compile_options(-fsanitize=thread)
  add_compile_definitions(ISOINDEX_SANITIZED)
  add_link_options(-fsanitize=thread)
  include(Testing/Unit/ThreadedTbb.cmake)
endif()

add_subdirectory(Kernels)
add_subdirectory(Index)

if(ISOINDEX_BUILD_PYTHON OR ISOINDEX_BUILD_PLUGIN)
  add_subdirectory(Plugin/Python)
endif()

if(ISOINDEX_BUILD_PLUGIN)
  # This adds Plugin, which adds the VTK modules in Readers and Filters.
  set(BUILD_SHARED_LIBS ON)
  paraview_plugin_scan(
    PLUGIN_FILES "${PROJECT_SOURCE_DIR}/Plugin/paraview.plugin"
    PROVIDES_PLUGINS plugins
    ENABLE_BY_DEFAULT ON)
  paraview_plugin_build(
    PLUGINS ${plugins}
    RUNTIME_DESTINATION "${CMAKE_INSTALL_BINDIR}"
    LIBRARY_DESTINATION lib
    INSTALL_HEADERS OFF)
  add_dependencies(IsoIndex _core)
  # ParaView also installs the archives that the plugin already contains.
  install(CODE [[
    set(lib "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib")
    file(GLOB archives "${lib}/libvtkIsoIndex*.a" "${lib}/IsoIndex/*.a")
    foreach(archive IN LISTS archives)
      file(REMOVE "${archive}")
    endforeach()]])
  include(Plugin/debian/Package.cmake)
endif()

if(ISOINDEX_BUILD_TESTS)
  enable_testing()
  add_subdirectory(Testing)
endif()
