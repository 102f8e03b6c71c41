# What the public headers declare. The shared library and the Python module both contain it.
add_library(IsoIndexApi OBJECT
  ConcatenateParts.cpp
  Contour.cpp
  DatasetView.cpp
  Index.cpp
  Isosurface.cpp
  RankBoxes.cpp
  Request.cpp
  StoredData.cpp
  StreamedInput.cpp
  Writer.cpp)
isoindex_configure(IsoIndexApi)
target_link_libraries(IsoIndexApi PUBLIC IsoIndexBuild IsoIndexQuery)
if(SKBUILD)
  return()
endif()

# It contains the other folders, and exports none.
add_library(IsoIndexLibrary SHARED)
add_library(IsoIndex::Index ALIAS IsoIndexLibrary)
target_include_directories(IsoIndexLibrary INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/Index/include>" "$<INSTALL_INTERFACE:include>")
target_compile_features(IsoIndexLibrary INTERFACE cxx_std_20)
target_link_libraries(IsoIndexLibrary PRIVATE IsoIndexApi)
target_link_options(IsoIndexLibrary PRIVATE LINKER:--exclude-libs,ALL)
# A later version keeps the source interface, but programs must be compiled again for it.
set_target_properties(IsoIndexLibrary PROPERTIES OUTPUT_NAME isoindex EXPORT_NAME Index
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

include(CMakePackageConfigHelpers)
write_basic_package_version_file(IsoIndexConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS IsoIndexLibrary EXPORT IsoIndexPackage LIBRARY DESTINATION lib)
install(DIRECTORY ../include/isoindex DESTINATION include)
install(EXPORT IsoIndexPackage NAMESPACE IsoIndex:: FILE IsoIndexConfig.cmake
  DESTINATION lib/cmake/IsoIndex)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/IsoIndexConfigVersion.cmake"
  DESTINATION lib/cmake/IsoIndex)
