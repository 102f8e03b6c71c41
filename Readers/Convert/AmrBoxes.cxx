#include "Readers/Convert/AmrBoxes.h"

#include "Readers/Convert/DataSetInput.h"
#include "Readers/Convert/Extents.h"
#include "Readers/Convert/VtkVersions.h"

#include <vtkAMRBox.h>
#include <vtkCellData.h>
#include <vtkOverlappingAMR.h>
#include <vtkUniformGrid.h>
#include <vtkUnsignedCharArray.h>

#include <numeric>

namespace isoindex
{

namespace
{

ImageGeometry geometryOfGrid(vtkDataSet* grid)
{
  return geometryOf(grid, extentOf(grid).value_or(Extent{}));
}

/// VTK's own flags. None if the grid has no such array.
std::optional<GridView> cellGhostsOf(vtkDataSet* grid, const Box& cells)
{
  auto* ghosts = vtkArrayDownCast<vtkUnsignedCharArray>(
      grid->GetCellData()->GetArray(vtkDataSetAttributes::GhostArrayName()));
  if (ghosts == nullptr || ghosts->GetNumberOfValues() != cells.count())
    return std::nullopt;
  return GridView::packed(ScalarType::UInt8, ghosts->GetPointer(0), cells);
}

} // namespace

std::vector<AmrGrid> gridsOf(vtkUniformGridAMR* amr)
{
  std::vector<AmrGrid> grids;
  for (unsigned level = 0; level < amr->GetNumberOfLevels(); ++level)
    for (unsigned number = 0; number < boxCountOf(amr, level); ++number)
      if (vtkDataSet* grid = gridOfBox(amr, level, number);
          grid != nullptr && grid->GetNumberOfPoints() > 1)
        grids.push_back({level, number, grid});
  return grids;
}

GivenBox listedBox(vtkOverlappingAMR* amr, unsigned level, unsigned number)
{
  const vtkAMRBox& listed = amr->GetAMRBox(level, number);
  GivenBox box{static_cast<int>(level), {}};
  amr->GetSpacing(level, box.image.spacing.data());
  amr->GetOrigin(level, number, box.image.origin.data());
  for (int axis = 0; axis < 3; ++axis)
    box.image.dimensions[axis] =
        std::max(listed.GetHiCorner()[axis] - listed.GetLoCorner()[axis] + 2, 1);
  return box;
}

GivenBox ownBoxOf(const AmrGrid& grid)
{
  ImageGeometry image = geometryOfGrid(grid.data);
  Box cells = Box{{}, image.dimensions}.cells();
  const std::optional<GridView> ghosts = cellGhostsOf(grid.data, cells);
  const auto isGhostLayer = [&](int axis, std::int64_t index)
  {
    Box layer = cells;
    layer.end[axis] = (layer.begin[axis] = index) + 1;
    const auto isGhost = [&](const Index3& cell)
    { return (*ghosts->at<std::uint8_t>(cell) & vtkDataSetAttributes::DUPLICATECELL) != 0; };
    bool areAll = isGhost(layer.begin);
    if (areAll)
      forEachIndex(layer, [&](const Index3& cell) { areAll = areAll && isGhost(cell); });
    return areAll;
  };
  for (int axis = 0; ghosts && axis < 3; ++axis)
  {
    while (cells.size()[axis] > 1 && isGhostLayer(axis, cells.begin[axis]))
      ++cells.begin[axis];
    while (cells.size()[axis] > 1 && isGhostLayer(axis, cells.end[axis] - 1))
      --cells.end[axis];
  }
  image.origin = image.positionOf(cells.begin);
  image.first = {};
  image.dimensions = cells.grown(0, 1, {{}, image.dimensions}).size();
  return {static_cast<int>(grid.level), image};
}

Slab slabOfBox(vtkDataSet* grid, const ImageGeometry& box, std::span<const FieldInput> fields)
{
  const ImageGeometry image = geometryOfGrid(grid);
  Index3 first{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const double index = image.dimensions[axis] > 1
                             ? (box.origin[axis] - image.positionOf({})[axis]) / image.spacing[axis]
                             : 0;
    if (!(index > -0.5 &&
          index + static_cast<double>(box.dimensions[axis] - image.dimensions[axis]) < 0.5))
      throw BadMesh("an AMR box is not where its metadata says");
    first[axis] = std::llround(index);
  }

  Slab slab = slabOf(grid, image.first, fields, false);
  const Box cells = Box{{}, image.dimensions}.cells();
  if (const std::optional<GridView> ghosts = cellGhostsOf(grid, cells))
  {
    const std::span all(static_cast<const std::uint8_t*>(ghosts->data), cells.count());
    const auto isHidden = [](std::uint8_t flags)
    { return (flags & vtkDataSetAttributes::HIDDENCELL) != 0; };
    if (isHidden(std::reduce(all.begin(), all.end(), std::uint8_t{0}, std::bit_or<std::uint8_t>())))
    {
      const auto hidden = std::make_shared<std::vector<std::uint8_t>>(all.size());
      std::ranges::transform(all, hidden->begin(),
                             [&](std::uint8_t flags)
                             { return isHidden(flags) ? ghostFlag::hidden : 0; });
      slab.ghostFlags = GridView::packed(ScalarType::UInt8, hidden->data(), cells);
      slab.storage.push_back(hidden);
    }
  }
  slab.forEachView([&](GridView& view) { view.box = view.box.from(first); });
  slab.storage.push_back(std::make_shared<vtkSmartPointer<vtkDataSet>>(grid));
  return slab;
}

OwnBoxes boxesOf(vtkUniformGridAMR* amr, std::span<const AmrGrid> grids,
                 std::vector<FieldInput> fields)
{
  OwnBoxes own{amr->IsA("vtkOverlappingAMR") != 0, {}, std::move(fields), false, {}};
  const auto slabs = std::make_shared<std::vector<Slab>>();
  for (const AmrGrid& grid : grids)
  {
    slabs->push_back(
        slabOfBox(grid.data, own.boxes.emplace_back(ownBoxOf(grid)).image, own.fields));
    own.hasHiddenCells = own.hasHiddenCells || slabs->back().ghostFlags;
  }
  own.pull = [slabs](std::size_t box) { return (*slabs)[box]; };
  return own;
}

} // namespace isoindex
