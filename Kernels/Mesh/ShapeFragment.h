// Computes the positions of a fragment's points, and finds the points that other patches may share.
#pragma once

#include "Kernels/Mesh/Fragment.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

/// Fills in the weights, the positions, the shared points and, if asked, the sums of normals.
void shapeFragment(const MeshPatch& patch, std::span<const double> sortedIsovalues,
                   bool withNormals, Fragment& fragment);

/// Only the shared points.
void findShared(const MeshPatch& patch, Fragment& fragment);

} // namespace isoindex
