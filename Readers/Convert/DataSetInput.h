// Presents a vtkDataSet as a `PartInput` or a `Slab`, for the code that does not use VTK.
#pragma once

#include "Index/Input/Input.h"

class vtkDataSet;

namespace isoindex
{

// Both throw BadMesh if the data lacks one of the fields, or if an array has the wrong length.

/// All of the data, which must have a cell.
PartInput partInputOf(vtkDataSet* data, std::vector<FieldInput> fields);

/// A structured grid, with indices that count from `first`.
Slab slabOf(vtkDataSet* data, const Index3& first, std::span<const FieldInput> fields,
            bool withGhostFlags);

} // namespace isoindex
