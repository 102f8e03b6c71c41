// A cell field at the points: the mean of the cells around each point, without the hidden ones.
//
// The result has the field's interpolated type, and is NaN at a point that has no such cell. Sums
// are taken in the order of the cells, so a window or a slab has the bits that the whole has.
#pragma once

#include "Kernels/Core/GridView.h"
#include "Kernels/Mesh/MeshSource.h"

#include <optional>

namespace isoindex
{

/// The mean at a point that other pieces of the mesh have too. It replaces the piece's own.
struct JoinedValue
{
  std::int64_t point = 0;
  double value = 0;
};

/// Each window costs a pass over the cells, and 12 bytes a point while that runs. `joined` ascends.
Column averageToPoints(const MeshSource& mesh, const Column& cellValues,
                       std::vector<JoinedValue> joined);

/// A view of `buffer`, over `samples`. The cell values and `ghostFlags` must cover the cells
/// around.
GridView averageToSamples(const Index3& dimensions, const GridView& cellValues,
                          const std::optional<GridView>& ghostFlags,
                          std::span<const JoinedValue> joined, const Box& samples,
                          Column::Buffer& buffer);

/// Calls `function(point, value)` for each point of each cell that has none of the `skipped` marks.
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
