# The plugin looks for this library beside itself. It links CUDA's runtime statically, which finds
# the driver, if there is one, when it is first asked for a device.
if(NOT CMAKE_CUDA_ARCHITECTURES)
  # The driver compiles the PTX of this one for newer GPUs.
  set(CMAKE_CUDA_ARCHITECTURES 75)
endif()
enable_language(CUDA)
# CMake knows this flag only from 3.25.2 on.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)

add_library(IsoIndexCuda MODULE Device.cu)
target_include_directories(IsoIndexCuda PRIVATE "${PROJECT_SOURCE_DIR}")
set_target_properties(IsoIndexCuda PROPERTIES
  CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY Static CUDA_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
# Nothing may fuse a multiply and an add, so that the GPU rounds as the CPU does.
target_compile_options(IsoIndexCuda PRIVATE
  --extended-lambda --expt-relaxed-constexpr --fmad=false
  $<$<BOOL:${ISOINDEX_WARNINGS_AS_ERRORS}>:--Werror=all-warnings>)
install(TARGETS IsoIndexCuda LIBRARY DESTINATION lib)
