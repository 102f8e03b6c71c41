set(xml "${PROJECT_SOURCE_DIR}/ServerManagerXML")
paraview_add_plugin(IsoIndex
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_SERVER
  MODULES IsoIndex::VtkReaders IsoIndex::VtkFilters
  MODULE_FILES "${PROJECT_SOURCE_DIR}/Readers/vtk.module" "${PROJECT_SOURCE_DIR}/Filters/vtk.module"
  SERVER_MANAGER_XML "${xml}/readers.xml" "${xml}/writers.xml" "${xml}/filters.xml")

# The launcher finds the plugin and its Python package relative to itself.
configure_file(isoindex.in "${PROJECT_BINARY_DIR}/bin/isoindex" @ONLY)
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/isoindex_command"
  "${PROJECT_BINARY_DIR}/lib/isoindex_command" SYMBOLIC)
install(PROGRAMS "${PROJECT_BINARY_DIR}/bin/isoindex" DESTINATION bin)
install(DIRECTORY isoindex_command DESTINATION lib FILES_MATCHING PATTERN "*.py"
  PATTERN __pycache__ EXCLUDE)
