// Derives fields from a vector on a structured grid, with the differences of vtkGradientFilter:
// central ones, and one-sided ones at the grid's faces.
#pragma once

#include "Kernels/Core/GridView.h"
#include "Kernels/Core/VectorGradient.h"

#include <optional>
#include <span>

namespace isoindex
{

struct GridVector
{
  ImageGeometry geometry;
  std::optional<GridCoordinates> coordinates; ///< Unless the grid is an image.
  std::array<GridView, 3> components;
  bool atCells = false;
};

struct DerivedView
{
  Derived derived;
  std::vector<GridView> components; ///< Writable, and all Float32 or all Float64.
};

/// Fills the outputs over `box`, which is of cells if the vector is. The vector and its coordinates
/// must cover one more layer, where the grid has it.
void deriveOnGrid(const GridVector& vector, const Box& box, std::span<const DerivedView> outputs);

} // namespace isoindex
