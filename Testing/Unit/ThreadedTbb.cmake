# Puts ThreadedTbb.h in the place of TBB's parallel algorithms. Its other headers stay.
set(folder "${PROJECT_BINARY_DIR}/threaded-tbb")
foreach(algorithm IN ITEMS for invoke pipeline sort)
  file(CONFIGURE OUTPUT "${folder}/tbb/parallel_${algorithm}.h"
    CONTENT "#include \"Testing/Unit/ThreadedTbb.h\"\n")
endforeach()
include_directories(BEFORE "${folder}")
