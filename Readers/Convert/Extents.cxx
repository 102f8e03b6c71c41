#include "Readers/Convert/Extents.h"

#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>

namespace isoindex
{

std::optional<Extent> extentOf(vtkDataObject* data)
{
  Extent extent{};
  if (auto* image = vtkImageData::SafeDownCast(data))
    image->GetExtent(extent.data());
  else if (auto* rectilinear = vtkRectilinearGrid::SafeDownCast(data))
    rectilinear->GetExtent(extent.data());
  else if (auto* curvilinear = vtkStructuredGrid::SafeDownCast(data))
    curvilinear->GetExtent(extent.data());
  else
    return std::nullopt;
  return extent;
}

Extent extentOf(const Box& samples, const Index3& first)
{
  Extent extent{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    extent[2 * axis] = static_cast<int>(first[axis] + samples.begin[axis]);
    extent[2 * axis + 1] = static_cast<int>(first[axis] + samples.end[axis] - 1);
  }
  return extent;
}

Box boxOf(const Extent& extent, const Index3& first)
{
  Box box;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    box.begin[axis] = extent[2 * axis] - first[axis];
    box.end[axis] = std::max(extent[2 * axis + 1] - first[axis] + 1, box.begin[axis]);
  }
  return box;
}

ImageGeometry geometryOf(vtkDataObject* data, const Extent& extent)
{
  ImageGeometry geometry;
  geometry.first = {extent[0], extent[2], extent[4]};
  geometry.dimensions = boxOf(extent, geometry.first).size();
  auto* image = vtkImageData::SafeDownCast(data);
  if (image == nullptr)
    return geometry;
  image->GetOrigin(geometry.origin.data());
  image->GetSpacing(geometry.spacing.data());
  std::copy_n(image->GetDirectionMatrix()->GetData(), 9, geometry.direction.begin());
  return geometry;
}

} // namespace isoindex
