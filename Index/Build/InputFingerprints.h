// Fingerprints of the input, which tell whether its cells, points or values were already stored.
#pragma once

#include "Index/Build/Mesh/MeshPlan.h"
#include "Index/Input/Input.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// A hash of the cells' shapes, point ids and ghost flags.
Fingerprint fingerprintOfCells(const MeshSource& mesh);

/// Steps share stored cells by this fingerprint of the plan, not by that of the input. Values are
/// then never written in an order from a different version of the partitioning.
Fingerprint fingerprintOfPlan(const MeshPlan& plan, std::int64_t pointCount);

/// Collective. A hash of a few thousand values of each field of each part. For a mesh it depends on
/// the distribution over the ranks. If `fields` is not empty, only those count.
Fingerprint probeOf(Ranks& ranks, StepInput step, std::span<const std::string> fields);

struct PointSummary
{
  Fingerprint fingerprint{};
  Bounds bounds; ///< Of the points that are finite.
};

/// Collective.
PointSummary summarisePoints(Ranks& ranks, const MeshSource& mesh);

/// Collective. Combines the ranks' fingerprints. If all are equal, it returns that value.
Fingerprint fingerprintOfAll(Ranks& ranks, const Fingerprint& own);

/// Whether any cell is free of ghost flags.
bool hasVisibleCell(const MeshSource& mesh);

} // namespace isoindex
