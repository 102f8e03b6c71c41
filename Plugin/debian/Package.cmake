# `cpack` in the build folder makes a Debian package. It holds the relocatable tree in
# /usr/lib/isoindex, and links to it.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME isoindex)
set(CPACK_PACKAGE_CONTACT "The IsoIndex project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "ParaView plugin for fast, exact isosurfaces of large data")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "It writes data once into an index, and then reads only what a surface crosses.")
set(CPACK_PACKAGING_INSTALL_PREFIX /usr/lib/isoindex)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/Links.cmake")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# A plugin loads only into the minor version of ParaView that it was built for.
math(EXPR next "${ParaView_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  "paraview (>= ${ParaView_VERSION_MAJOR}.${ParaView_VERSION_MINOR})"
  "paraview (<< ${ParaView_VERSION_MAJOR}.${next}~)"
  python3-paraview python3-numpy)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-h5py python3-mrcfile python3-netcdf4
  python3-nibabel python3-pil python3-pydicom python3-tifffile python3-zarr)
include(CPack)
