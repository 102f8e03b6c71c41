// A whole mesh, in memory or on disk, for algorithms that read it sequentially.
#pragma once

#include "Kernels/Core/Cells.h"
#include "Kernels/Core/Column.h"

namespace isoindex
{

struct CellChunk
{
  std::int64_t first = 0; ///< The number of its first cell in the mesh.
  Cells cells;
};

struct MeshSource
{
  static constexpr std::int64_t cellsPerChunk = 1 << 15;

  std::int64_t pointCount = 0;
  std::int64_t cellCount = 0;
  std::array<Column, 3> coordinates; ///< Float32 or Float64.
  std::size_t chunkCount = 0;

  /// The chunks follow each other. Thread-safe. Throws BadMesh.
  std::function<CellChunk(std::size_t)> chunk;

  /// Calls `function(id, position)` for each point.
  template <typename Function>
  void forEachPoint(Function&& function) const
  {
    constexpr std::int64_t perWindow = 1 << 14;
    std::array<Column::Buffer, 3> buffers;
    std::vector<Point> points;
    for (std::int64_t first = 0; first < pointCount; first += perWindow)
    {
      points.resize(std::min(perWindow, pointCount - first));
      for (int axis = 0; axis < 3; ++axis)
      {
        const ArrayView view = coordinates[axis].window(first, std::ssize(points), buffers[axis]);
        for (std::int64_t i = 0; i < std::ssize(points); ++i)
          points[i][axis] =
              view.type == ScalarType::Float32 ? view.at<float>(i) : view.at<double>(i);
      }
      for (std::int64_t i = 0; i < std::ssize(points); ++i)
        function(first + i, points[i]);
    }
  }

  /// Calls `function(id, shape, ids)` for each cell that has no ghost flag. Throws BadMesh.
  template <typename Function>
  void forEachVisibleCell(Function&& function) const
  {
    for (std::size_t number = 0; number < chunkCount; ++number)
    {
      const CellChunk part = chunk(number);
      forEachCell(part.cells, pointCount,
                  [&](std::int64_t cell, const CellShape& shape, const auto* ids)
                  {
                    if (part.cells.ghostFlagsOf(cell) == 0 && shape.points > 0)
                      function(part.first + cell, shape, ids);
                  });
    }
  }
};

} // namespace isoindex
