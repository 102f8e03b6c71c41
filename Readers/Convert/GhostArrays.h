// From VTK's ghost arrays to the marks of cells that give no surface.
#pragma once

#include "Kernels/Core/Box.h"

#include <vector>

class vtkDataSet;

namespace isoindex
{

struct GhostArrays
{
  explicit GhostArrays(vtkDataSet* data);

  static bool existIn(vtkDataSet* data);

  bool markAnything() const { return ofPoints != nullptr || ofCells != nullptr; }

  /// A `cellMark` or zero. A cell with a hidden point is hidden too.
  std::uint8_t markOfCell(std::int64_t cell) const;
  std::uint8_t markOfPoint(std::int64_t point) const;

  /// For a structured grid of that size: each cell's mark, at its first sample.
  std::vector<std::uint8_t> marksOfGrid(const Index3& size) const;

  /// Each is null unless it marks something.
  const std::uint8_t* ofPoints = nullptr;
  const std::uint8_t* ofCells = nullptr;
};

} // namespace isoindex
