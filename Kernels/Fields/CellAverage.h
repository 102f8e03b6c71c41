// Averages a cell field to the points: each point gets the mean of its cells that are not hidden.
//
// The result has the field's interpolated type, and is NaN at a point that has no such cell. Sums
// are taken in cell order, so a window or a slab gives the same bits as the whole dataset.
#pragma once

#include "Kernels/Core/GridView.h"
#include "Kernels/Mesh/MeshSource.h"

#include <optional>

namespace isoindex
{

/// The mean over all pieces, at a point that several pieces of a mesh share. It replaces the
/// piece's own mean.
struct JoinedValue
{
  std::int64_t point = 0;
  double value = 0;
};

/// Each window takes one pass over the cells, and 12 bytes per point meanwhile. `joined` is sorted
/// by point.
Column averageToPoints(const MeshSource& mesh, const Column& cellValues,
                       std::vector<JoinedValue> joined);

/// Returns a view of `buffer` over `samples`. The cell values and `ghostFlags` must cover all
/// adjacent cells.
GridView averageToSamples(const Index3& dimensions, const GridView& cellValues,
                          const std::optional<GridView>& ghostFlags,
                          std::span<const JoinedValue> joined, const Box& samples,
                          Column::Buffer& buffer);

/// Calls `function(point, value)` for each point of each cell that has none of the `skipped` flags.
template <typename Function>
void forEachCellPointValue(const MeshSource& mesh, const Column& cellValues, std::uint8_t skipped,
                           Function&& function)
{
  Column::Buffer buffer;
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
  {
    const CellChunk chunk = mesh.chunk(number);
    const ArrayView values = cellValues.window(chunk.first, chunk.cells.count(), buffer);
    forEachCell(chunk.cells, mesh.pointCount,
                [&](std::int64_t cell, const CellShape& shape, const auto* ids)
                {
                  if ((chunk.cells.ghostFlagsOf(cell) & skipped) != 0)
                    return;
                  const double value = values.real(cell);
                  for (const std::int64_t point : std::span(ids, shape.points))
                    function(point, value);
                });
  }
}

} // namespace isoindex
