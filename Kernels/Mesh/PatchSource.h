// The interface through which the mesh kernels get their cells, from an index's meta-cells, a mesh
// in memory or a grid.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/Cells.h"

#include <optional>

namespace isoindex
{

/// A group of cells with their points and fields.
struct MeshPatch
{
  std::int64_t pointCount = 0;
  Cells cells;
  std::array<ArrayView, 3> coordinates;
  ArrayView values;                   ///< The field that is contoured or selected by.
  std::vector<ArrayView> pointFields; ///< Each component of each carried field, in order.
  std::vector<ArrayView> cellFields;

  /// For each point, zero if no other patch has it, and else one more than its id in the whole
  /// mesh. Null if the points are those of the whole mesh.
  const std::uint64_t* sharedIds = nullptr;

  std::uint64_t sharedId(std::int64_t point) const
  {
    return sharedIds != nullptr ? sharedIds[point] : point + 1;
  }

  Point position(std::int64_t point) const
  {
    return {coordinates[0].real(point), coordinates[1].real(point), coordinates[2].real(point)};
  }
};

/// One thread's unit of work.
struct PatchBatch
{
  std::vector<MeshPatch> patches;
  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' values alive.
};

/// Any subset of a mesh's cells, each once.
class PatchSource
{
public:
  PatchSource() = default;
  PatchSource(const PatchSource&) = delete;
  PatchSource& operator=(const PatchSource&) = delete;
  virtual ~PatchSource() = default;

  virtual std::size_t batchCount() const = 0;

  /// Called once for each batch, from several threads at a time and roughly in order.
  virtual PatchBatch load(std::size_t batch) = 0;

  /// If all patches have the points of the whole mesh, a patch with those and no cells.
  virtual const MeshPatch* commonPoints() const { return nullptr; }
};

} // namespace isoindex
