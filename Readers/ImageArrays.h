// Shows a vtkImageData to the code that knows no VTK.
#pragma once

#include "Kernels/GridView.h"

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <optional>
#include <vector>

class vtkDataSet;
class vtkImageData;

namespace isoindex
{

using Extent = std::array<int, 6>;

Extent extentOf(vtkImageData* image);
Extent extentOf(const Box& samples, const Index3& first);

/// The samples of `extent`, counted from `first`.
Box boxOf(const Extent& extent, const Index3& first);

/// The image's place in space, for the samples of `extent`.
ImageGeometry geometryOf(vtkImageData* image, const Extent& extent);

int vtkTypeOf(ScalarType type);

/// Bits count as UInt8.
ScalarType scalarTypeOf(vtkDataArray* array);

/// The named numeric point arrays, without VTK's ghost marks.
std::vector<vtkDataArray*> pointFieldsOf(vtkDataSet* data);

/// Makes views of an image's arrays, and keeps what they point to alive.
class ImageArrays
{
public:
  /// The views' indices count from `first`.
  ImageArrays(vtkImageData* image, const Index3& first);

  /// One view for each component. It copies only an array that is not plain tuples in memory.
  /// Throws Error if the array does not have a tuple for each point.
  std::vector<GridView> viewsOf(vtkDataArray* array);

  /// Marks each ghost or hidden cell, and each cell with a hidden corner, at its first sample.
  /// Nothing if the image has no ghost array.
  std::optional<GridView> hiddenCells();

private:
  vtkSmartPointer<vtkImageData> image_;
  Box box_;
  std::vector<vtkSmartPointer<vtkDataArray>> kept_;
  std::vector<std::uint8_t> hidden_;
};

bool hasGhostArray(vtkDataSet* data);

} // namespace isoindex
