// Tells whether the input has the cells, the points or the values of something written before.
#pragma once

#include "Index/Build/Mesh/MeshPlan.h"
#include "Index/Input/Input.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// Of the cells' shapes, points and marks.
Fingerprint fingerprintOfCells(const MeshSource& mesh);

/// Stored cells are shared by this, and not by the input, so that values are never put in an order
/// that another version of the partition would have given.
Fingerprint fingerprintOfPlan(const MeshPlan& plan, std::int64_t pointCount);

/// Collective. Of a few thousand values from within each field of each part. Those of a mesh depend
/// on how it is spread over the ranks.
Fingerprint probeOf(Ranks& ranks, const StepInput& step);

struct PointSummary
{
  Fingerprint fingerprint{};
  Bounds bounds; ///< Of the points that are finite.
};

/// Collective.
PointSummary summarisePoints(Ranks& ranks, const MeshSource& mesh);

/// Collective. If all ranks have the same, it is that.
Fingerprint fingerprintOfAll(Ranks& ranks, const Fingerprint& own);

/// Whether a cell has no mark.
bool hasVisibleCell(const MeshSource& mesh);

} // namespace isoindex
