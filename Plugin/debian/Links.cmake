# CPack runs this on the files of the package. ParaView's programs load the plugins in the folder
# "plugins" beside them, and in no other that a package could add to.
set(bin "${CPACK_TEMPORARY_DIRECTORY}/usr/bin")
file(MAKE_DIRECTORY "${bin}/plugins")
file(CREATE_LINK ../lib/isoindex/bin/isoindex "${bin}/isoindex" SYMBOLIC)
file(CREATE_LINK ../../lib/isoindex/lib/IsoIndex/IsoIndex.so "${bin}/plugins/IsoIndex.so" SYMBOLIC)
