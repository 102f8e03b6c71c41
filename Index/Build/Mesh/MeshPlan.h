// The division of a mesh into meta-cells (Chiang 2003, section 3.3). It is kept in the scratch
// file, and reused for every field and step while the cells stay the same.
#pragma once

#include "Index/Build/External/Spool.h"
#include "Index/Store/Topology.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Mesh/MeshSource.h"

namespace isoindex
{

/// Each spool has one meta-cell after the other.
struct MeshPlan
{
  /// Meta-cells get about `cellsEach` cells. Cells with ghost flags are omitted. Throws BadMesh.
  MeshPlan(const MeshSource& mesh, std::int64_t cellsEach, ScratchSpace& space, std::size_t memory,
           const Progress& progress);
  /// An empty plan, for the caller to fill.
  explicit MeshPlan(ScratchSpace& space)
      : sizes(space), points(space), cells(space), cellWords(space)
  {
  }

  MeshPlan(const MeshPlan&) = delete;
  MeshPlan& operator=(const MeshPlan&) = delete;
  ~MeshPlan();

  Spool<MetaCellSizes> sizes;
  Spool<std::int64_t> points; ///< For each local point, its id in the whole mesh.
  Spool<std::int64_t> cells;
  Spool<std::uint16_t> cellWords; ///< As in a topology block.
};

} // namespace isoindex
