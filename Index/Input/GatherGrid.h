// Gathers boxes of a structured grid whose pieces are on several ranks.
#pragma once

#include "Index/Input/DistributedStep.h"

namespace isoindex
{

/// The whole grid. Its `pull` is collective, and a rank may ask for an empty box. Cells that no
/// rank holds are hidden. The ranks must outlive it.
PartInput gatheredGrid(Ranks& ranks, const DistributedPart& part);

/// Collective. Adds `layers` layers of ghost cells from the neighbouring ranks to the piece, unless
/// all pieces already have them.
void addGhostLayers(Ranks& ranks, std::int64_t layers, DistributedPart& part);

} // namespace isoindex
