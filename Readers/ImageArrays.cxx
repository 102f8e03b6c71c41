#include "Readers/ImageArrays.h"

#include "Readers/Store/Error.h"

#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <string>
#include <string_view>

namespace isoindex
{
namespace
{

const std::uint8_t* ghostMarks(vtkDataSetAttributes* attributes, vtkIdType count)
{
  auto* marks = vtkArrayDownCast<vtkUnsignedCharArray>(
      attributes->GetArray(vtkDataSetAttributes::GhostArrayName()));
  return marks != nullptr && marks->GetNumberOfValues() == count ? marks->GetPointer(0) : nullptr;
}

} // namespace

Extent extentOf(vtkImageData* image)
{
  Extent extent{};
  image->GetExtent(extent.data());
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

ImageGeometry geometryOf(vtkImageData* image, const Extent& extent)
{
  ImageGeometry geometry;
  geometry.first = {extent[0], extent[2], extent[4]};
  geometry.dimensions = boxOf(extent, geometry.first).size();
  image->GetOrigin(geometry.origin.data());
  image->GetSpacing(geometry.spacing.data());
  std::copy_n(image->GetDirectionMatrix()->GetData(), 9, geometry.direction.begin());
  return geometry;
}

int vtkTypeOf(ScalarType type)
{
  constexpr std::array types{VTK_TYPE_INT8,    VTK_TYPE_UINT8,  VTK_TYPE_INT16, VTK_TYPE_UINT16,
                             VTK_TYPE_INT32,   VTK_TYPE_UINT32, VTK_TYPE_INT64, VTK_TYPE_UINT64,
                             VTK_TYPE_FLOAT32, VTK_TYPE_FLOAT64};
  return types.at(static_cast<std::size_t>(type));
}

ScalarType scalarTypeOf(vtkDataArray* array)
{
  switch (array->GetDataType())
  {
    vtkTemplateMacro(return scalarTypeOf<VTK_TT>());
  default:
    return ScalarType::UInt8;
  }
}

std::vector<vtkDataArray*> pointFieldsOf(vtkDataSet* data)
{
  std::vector<vtkDataArray*> fields;
  for (int index = 0; index < data->GetPointData()->GetNumberOfArrays(); ++index)
  {
    vtkDataArray* array = data->GetPointData()->GetArray(index);
    if (array != nullptr && array->GetName() != nullptr &&
        array->GetName() != std::string_view(vtkDataSetAttributes::GhostArrayName()))
      fields.push_back(array);
  }
  return fields;
}

bool hasGhostArray(vtkDataSet* data)
{
  return ghostMarks(data->GetPointData(), data->GetNumberOfPoints()) != nullptr ||
         ghostMarks(data->GetCellData(), data->GetNumberOfCells()) != nullptr;
}

ImageArrays::ImageArrays(vtkImageData* image, const Index3& first)
    : image_(image), box_(boxOf(extentOf(image), first))
{
}

std::vector<GridView> ImageArrays::viewsOf(vtkDataArray* array)
{
  if (array->GetNumberOfTuples() != box_.count())
    throw Error("The field \"" + std::string(array->GetName() ? array->GetName() : "") + "\" has " +
                std::to_string(array->GetNumberOfTuples()) + " values for " +
                std::to_string(box_.count()) + " points.");
  const ScalarType type = scalarTypeOf(array);
  vtkSmartPointer<vtkDataArray> plain = array;
  if (array->GetDataType() == VTK_BIT || !array->HasStandardMemoryLayout())
  {
    plain.TakeReference(vtkDataArray::CreateDataArray(vtkTypeOf(type)));
    plain->DeepCopy(array);
  }
  kept_.push_back(plain);

  const int components = plain->GetNumberOfComponents();
  std::vector<GridView> views(components);
  for (int component = 0; component < components; ++component)
    views[component] =
        GridView::packed(type, plain->GetVoidPointer(0), box_, components, component);
  return views;
}

std::optional<GridView> ImageArrays::hiddenCells()
{
  using Marks = vtkDataSetAttributes;
  if (!hasGhostArray(image_))
    return std::nullopt;
  const std::uint8_t* ofPoints = ghostMarks(image_->GetPointData(), image_->GetNumberOfPoints());
  const std::uint8_t* ofCells = ghostMarks(image_->GetCellData(), image_->GetNumberOfCells());

  // Along an axis of one sample there is one cell, whose corners coincide.
  const Index3 size = box_.size();
  const Index3 strides{1, size[0], size[0] * size[1]};
  Box cells;
  Index3 across{};
  for (int axis = 0; axis < 3; ++axis)
  {
    cells.end[axis] = std::max<std::int64_t>(size[axis] - 1, 1);
    across[axis] = size[axis] > 1 ? strides[axis] : 0;
  }
  hidden_.assign(box_.count(), 0);
  forEachIndex(cells,
               [&](const Index3& cell)
               {
                 const std::int64_t first = cell[0] + cell[1] * strides[1] + cell[2] * strides[2];
                 int marks = ofCells == nullptr
                                 ? 0
                                 : *ofCells++ & (Marks::DUPLICATECELL | Marks::HIDDENCELL |
                                                 Marks::REFINEDCELL);
                 for (int corner = 0; ofPoints != nullptr && corner < 8; ++corner)
                   marks |= ofPoints[first + (corner & 1) * across[0] +
                                     (corner >> 1 & 1) * across[1] + (corner >> 2) * across[2]] &
                            Marks::HIDDENPOINT;
                 hidden_[first] = marks != 0 ? 1 : 0;
               });
  return GridView::packed(ScalarType::UInt8, hidden_.data(), box_);
}

} // namespace isoindex
