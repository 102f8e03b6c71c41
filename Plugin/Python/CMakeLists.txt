# The Python package. For a wheel it is all that is installed, with the libraries that it needs.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
if(NOT nanobind_DIR)
  execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(STATUS "Installing nanobind into the build folder")
  set(venv "${PROJECT_BINARY_DIR}/nanobind")
  execute_process(COMMAND "${Python_EXECUTABLE}" -m venv "${venv}")
  execute_process(COMMAND "${venv}/bin/pip" install --quiet
    --requirement "${CMAKE_CURRENT_SOURCE_DIR}/build-requirements.txt")
  execute_process(COMMAND "${venv}/bin/python" -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_package(nanobind CONFIG QUIET)
endif()
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "The command and the Python package need nanobind, and pip could not install "
    "it. Install python3-venv, or set nanobind_DIR to what `python -m nanobind --cmake_dir` prints.")
endif()

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS
  Bindings/Inspection.cpp Bindings/Module.cpp Bindings/Queries.cpp Bindings/Writing.cpp)
isoindex_configure(_core)
target_compile_definitions(_core PRIVATE ISOINDEX_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE IsoIndexApi)
# The plugin has its own copy of the library, and both may be in one process.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL LINKER:-Bsymbolic)

if(SKBUILD)
  # Unlike a RUNPATH, an RPATH also serves the libraries that the bundled ones need.
  target_link_options(_core PRIVATE LINKER:--disable-new-dtags)
  set_target_properties(_core PROPERTIES INSTALL_RPATH "$ORIGIN/libs")
  install(TARGETS _core LIBRARY DESTINATION isoindex)
  install(CODE "set(module \"$<TARGET_FILE:_core>\")")
  install(SCRIPT BundleLibraries.cmake)
  return()
endif()

# In the build tree, the package is links to the sources beside the module.
set(package "${PROJECT_BINARY_DIR}/lib/python/isoindex")
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${package}")
file(MAKE_DIRECTORY "${package}")
file(GLOB entries CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/isoindex" isoindex/*.py isoindex/*/__init__.py)
foreach(entry IN LISTS entries)
  string(REGEX REPLACE "/.*" "" entry "${entry}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/isoindex/${entry}" "${package}/${entry}" SYMBOLIC)
endforeach()
install(TARGETS _core LIBRARY DESTINATION lib/python/isoindex)
install(DIRECTORY isoindex DESTINATION lib/python PATTERN __pycache__ EXCLUDE)

# The launcher finds the package and the plugin relative to itself.
configure_file(isoindex.in "${PROJECT_BINARY_DIR}/bin/isoindex" @ONLY)
install(PROGRAMS "${PROJECT_BINARY_DIR}/bin/isoindex" DESTINATION bin)
