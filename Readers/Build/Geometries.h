// Tells whether a part has the cells or the points of one that was written before.
#pragma once

#include "Kernels/Bounds.h"
#include "Kernels/Mesh/MeshSource.h"
#include "Readers/Store/Fingerprint.h"

namespace isoindex
{

/// Of the cells' shapes, points and marks.
Fingerprint fingerprintOfCells(const MeshSource& mesh);

struct PointSurvey
{
  Fingerprint fingerprint{};
  Bounds bounds; ///< Of the points that are finite.
};

PointSurvey surveyPoints(const MeshSource& mesh);

/// Whether a cell has no mark.
bool hasVisibleCell(const MeshSource& mesh);

} // namespace isoindex
