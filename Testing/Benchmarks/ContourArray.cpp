// The C++ side of python_cases.py, which calls it through ctypes on the array that the package
// gets.
#include <isoindex/isoindex.h>

extern "C" ISOINDEX_API std::int64_t contourCube(const float* values, std::int64_t side,
                                                 double isovalue, int threads)
{
  const std::span<const float> all(values, side * side * side);
  const isoindex::Dataset cube{isoindex::ImageGrid{{side, side, side}}, {{"values", all}}};
  return static_cast<std::int64_t>(
      isoindex::contour(cube, {.isovalues = {isovalue}, .threads = threads}).triangleCount());
}
