// The cut of a mesh into meta-cells (Chiang 2003, section 3.3). It waits in the scratch file, and
// serves each field of each step for as long as the cells stay the same.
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
  /// Meta-cells get about `cellsEach` cells. Marked cells are left out. Throws BadMesh.
  MeshPlan(const MeshSource& mesh, std::int64_t cellsEach, ScratchSpace& space, std::size_t memory,
           const Progress& progress);
  MeshPlan(const MeshPlan&) = delete;
  MeshPlan& operator=(const MeshPlan&) = delete;
  ~MeshPlan();

  Spool<MetaCellSizes> sizes;
  Spool<std::int64_t> points; ///< The ids in the mesh of the local points.
  Spool<std::int64_t> cells;
  Spool<std::uint16_t> cellWords; ///< As in a topology block.
};

} // namespace isoindex
