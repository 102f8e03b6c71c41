// Writes a fragment into the surface's final arrays.
#pragma once

#include "Kernels/Mesh/PatchSource.h"
#include "Kernels/Mesh/Welder.h"

namespace isoindex
{

/// It writes the points that the fragment owns. `pointIds` is working memory.
void emitFragment(const MeshPatch& patch, const Fragment& fragment, const FragmentIds& ids,
                  std::span<const double> sortedIsovalues, const SurfaceOptions& options,
                  std::vector<std::int64_t>& pointIds, Surface& surface);

} // namespace isoindex
