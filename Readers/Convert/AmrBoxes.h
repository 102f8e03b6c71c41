// Converts the boxes of VTK's AMR data.
#pragma once

#include "Index/Input/AmrInput.h"

#include <vtkSmartPointer.h>

class vtkDataSet;
class vtkOverlappingAMR;
class vtkUniformGridAMR;

namespace isoindex
{

// All throw BadMesh.

struct AmrGrid
{
  unsigned level = 0;
  unsigned number = 0; ///< Within its level.
  vtkSmartPointer<vtkDataSet> data;
};

/// The grids that this rank has, unless they have no cell.
std::vector<AmrGrid> gridsOf(vtkUniformGridAMR* amr);

/// The box that the metadata lists, whether or not its grid is loaded.
GivenBox listedBox(vtkOverlappingAMR* amr, unsigned level, unsigned number);

/// The grid without its layers of ghost cells.
GivenBox ownBoxOf(const AmrGrid& grid);

/// The values of a box within the grid, counted from the box's first cell. The slab has ghost flags
/// only if a cell is hidden.
Slab slabOfBox(vtkDataSet* grid, const ImageGeometry& box, std::span<const FieldInput> fields);

/// Views of the grids, which the result keeps alive.
OwnBoxes boxesOf(vtkUniformGridAMR* amr, std::span<const AmrGrid> grids,
                 std::vector<FieldInput> fields);

} // namespace isoindex
