// Writes a mesh's topology and channels, in the meta-cells of its plan.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Build/Mesh/MeshPlan.h"
#include "Index/Build/Mesh/PointNumbers.h"

namespace isoindex
{

enum class MeshChannelRole : std::uint8_t
{
  PointField,
  CellField,
  Coordinate ///< It gets no search structure.
};

// Both are collective. The ranks' meta-cells are concatenated, and there must be at least one in
// total.

MeshRecord writeTopology(BuildContext& context, const MeshPlan& plan, std::int64_t pointCount,
                         const PointNumbers& numbers);

/// The channel has a draft in place of its search structure. `costTable` is for a point field.
Channel writeMeshChannel(BuildContext& context, const MeshPlan& plan, const Column& values,
                         MeshChannelRole role, std::uint32_t costTable = 0);

} // namespace isoindex
