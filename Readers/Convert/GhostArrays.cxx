#include "Readers/Convert/GhostArrays.h"

#include "Kernels/Core/Cells.h"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <numeric>

namespace isoindex
{
namespace
{

using Ghosts = vtkDataSetAttributes;
constexpr int hiddenCell = Ghosts::HIDDENCELL | Ghosts::REFINEDCELL;

const std::uint8_t* ghostsIn(vtkDataSetAttributes* attributes, vtkIdType count)
{
  auto* ghosts =
      vtkArrayDownCast<vtkUnsignedCharArray>(attributes->GetArray(Ghosts::GhostArrayName()));
  return ghosts != nullptr && ghosts->GetNumberOfValues() == count ? ghosts->GetPointer(0)
                                                                   : nullptr;
}

const std::uint8_t* ghostsWith(int bits, vtkDataSetAttributes* attributes, vtkIdType count)
{
  const std::uint8_t* ghosts = ghostsIn(attributes, count);
  return ghosts != nullptr &&
                 (std::accumulate(ghosts, ghosts + count, 0, std::bit_or()) & bits) != 0
             ? ghosts
             : nullptr;
}

} // namespace

GhostArrays::GhostArrays(vtkDataSet* data)
    : ofPoints(ghostsWith(Ghosts::HIDDENPOINT, data->GetPointData(), data->GetNumberOfPoints())),
      ofCells(ghostsWith(hiddenCell | Ghosts::DUPLICATECELL, data->GetCellData(),
                         data->GetNumberOfCells()))
{
}

bool GhostArrays::existIn(vtkDataSet* data)
{
  return ghostsIn(data->GetPointData(), data->GetNumberOfPoints()) != nullptr ||
         ghostsIn(data->GetCellData(), data->GetNumberOfCells()) != nullptr;
}

std::uint8_t GhostArrays::flagsOfCell(std::int64_t cell) const
{
  const int bits = ofCells != nullptr ? ofCells[cell] : 0;
  return ((bits & Ghosts::DUPLICATECELL) != 0 ? ghostFlag::duplicate : 0) |
         ((bits & hiddenCell) != 0 ? ghostFlag::hidden : 0);
}

std::uint8_t GhostArrays::flagsOfPoint(std::int64_t point) const
{
  return ofPoints != nullptr && (ofPoints[point] & Ghosts::HIDDENPOINT) != 0 ? ghostFlag::hidden
                                                                             : 0;
}

std::vector<std::uint8_t> GhostArrays::flagsOfGrid(const Index3& size) const
{
  std::vector<std::uint8_t> ghostFlags(product(size));
  if (!hasAnyFlag())
    return ghostFlags;
  // Along an axis of one sample there is one cell, whose corners coincide.
  const Index3 strides{1, size[0], size[0] * size[1]};
  Index3 across{};
  for (int axis = 0; axis < 3; ++axis)
    across[axis] = size[axis] > 1 ? strides[axis] : 0;
  std::int64_t number = 0;
  forEachIndex(Box{{}, size}.cells(),
               [&](const Index3& cell)
               {
                 const std::int64_t first = cell[0] + cell[1] * strides[1] + cell[2] * strides[2];
                 std::uint8_t flags = flagsOfCell(number++);
                 for (int corner = 0; ofPoints != nullptr && corner < 8; ++corner)
                   flags |= flagsOfPoint(first + (corner & 1) * across[0] +
                                         (corner >> 1 & 1) * across[1] + (corner >> 2) * across[2]);
                 ghostFlags[first] = flags;
               });
  return ghostFlags;
}

} // namespace isoindex
