// Reads slabs of a raw volume straight from its file, on all threads. VTK's readers go row by row.
#pragma once

#include "Index/Input/Input.h"
#include "Index/Store/File.h"
#include "Kernels/Core/OutputBuffer.h"

class vtkAlgorithm;

namespace isoindex
{

class RawVolume
{
public:
  /// Returns null unless `algorithm` has just read part of one raw file, changing nothing but the
  /// byte order. Throws Error.
  static std::shared_ptr<RawVolume> behind(vtkAlgorithm* algorithm, const Index3& dimensions,
                                           const Field& field);

  RawVolume(File file, std::uint64_t start, const Index3& dimensions, Field field, bool swaps)
      : file_(std::move(file)), start_(start), dimensions_(dimensions), field_(std::move(field)),
        swaps_(swaps)
  {
  }

  /// A view of each component, valid until the next call. Throws Error.
  std::vector<GridView> read(const Box& box);

private:
  File file_;
  std::uint64_t start_;
  Index3 dimensions_;
  Field field_;
  bool swaps_;
  OutputBuffer buffer_;
};

} // namespace isoindex
