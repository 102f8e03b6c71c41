// Converts VTK's ghost arrays to the kernels' ghost flags.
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

  bool hasAnyFlag() const { return ofPoints != nullptr || ofCells != nullptr; }

  /// A `ghostFlag` or zero. A cell with a hidden point is hidden too.
  std::uint8_t flagsOfCell(std::int64_t cell) const;
  std::uint8_t flagsOfPoint(std::int64_t point) const;

  /// For a structured grid of that size: each cell's flags, at its first sample.
  std::vector<std::uint8_t> flagsOfGrid(const Index3& size) const;

  /// Each is null unless it has a flag that matters.
  const std::uint8_t* ofPoints = nullptr;
  const std::uint8_t* ofCells = nullptr;
};

} // namespace isoindex
