set(sources FollowedSurface.cxx OutlineUse.cxx SurfaceUse.cxx ViewFollower.cxx)

# A ParaView that is built for servers has no Qt, and needs no widgets.
if(PARAVIEW_USE_QT)
  paraview_plugin_add_property_widget(KIND WIDGET TYPE isovalue_slider
    CLASS_NAME pqIsovalueSliderWidget INTERFACES slider_interface SOURCES slider_sources)
  paraview_plugin_add_property_widget(KIND GROUP_WIDGET TYPE region_box
    CLASS_NAME pqRegionWidget INTERFACES region_interface SOURCES region_sources)
  paraview_plugin_add_property_widget(KIND WIDGET TYPE field_list
    CLASS_NAME pqFieldListWidget INTERFACES fields_interface SOURCES fields_sources)
  paraview_plugin_add_auto_start(
    CLASS_NAME pqIsoIndexStarter INTERFACES starter_interface SOURCES starter_sources)
  set(interfaces ${slider_interface} ${region_interface} ${fields_interface} ${starter_interface})
  set(resources icons/IsoIndex.qrc)
  list(APPEND sources CostChart.cxx IndexFilesAction.cxx IndexFilesDialog.cxx IsovalueDrag.cxx
    ReaderPresentation.cxx ${slider_sources} ${region_sources} ${fields_sources} ${starter_sources})
  # The widgets' generated sources define macros of the same names.
  set_source_files_properties(${region_sources} ${fields_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  foreach(class IN ITEMS pqFieldListWidget pqIsoIndexStarter pqIsovalueSliderWidget pqRegionWidget)
    list(APPEND sources ${class}.cxx ${class}.h)
  endforeach()
endif()

set(xml "${PROJECT_SOURCE_DIR}/ServerManagerXML")
paraview_add_plugin(IsoIndex
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_SERVER
  UI_INTERFACES ${interfaces}
  UI_RESOURCES ${resources}
  SOURCES ${sources}
  MODULES IsoIndex::VtkReaders IsoIndex::VtkFilters
  MODULE_FILES "${PROJECT_SOURCE_DIR}/Readers/vtk.module" "${PROJECT_SOURCE_DIR}/Filters/vtk.module"
  SERVER_MANAGER_XML "${xml}/readers.xml" "${xml}/writers.xml" "${xml}/filters.xml"
    "${xml}/data_filters.xml")
isoindex_configure(IsoIndex)
# The header that ParaView generates for this source may have no include guard.
set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/IsoIndexPlugin.cxx"
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(IsoIndex PRIVATE ParaView::RemotingViews)
if(PARAVIEW_USE_QT)
  target_link_libraries(IsoIndex PRIVATE ParaView::pqApplicationComponents ${CMAKE_DL_LIBS})
endif()

add_library(IsoIndexExpat SHARED ExpatPreload.cpp)
isoindex_configure(IsoIndexExpat)
target_link_libraries(IsoIndexExpat PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(IsoIndexExpat PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
add_dependencies(IsoIndex IsoIndexExpat)
if(TARGET IsoIndexCuda)
  add_dependencies(IsoIndex IsoIndexCuda)
endif()
install(TARGETS IsoIndexExpat LIBRARY DESTINATION lib)


