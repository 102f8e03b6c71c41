// Converts between VTK's extents and boxes of samples.
#pragma once

#include "Kernels/Core/GridView.h"

#include <optional>

class vtkDataObject;

namespace isoindex
{

using Extent = std::array<int, 6>;

/// Nothing unless it is an image, a rectilinear grid or a curvilinear one.
std::optional<Extent> extentOf(vtkDataObject* data);
Extent extentOf(const Box& samples, const Index3& first);

/// The samples of `extent`, counted from `first`.
Box boxOf(const Extent& extent, const Index3& first);

/// For the samples of `extent`. An image also gives its place in space.
ImageGeometry geometryOf(vtkDataObject* data, const Extent& extent);

} // namespace isoindex
