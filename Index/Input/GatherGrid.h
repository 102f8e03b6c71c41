// Gets any box of a structured grid whose pieces lie on several ranks.
#pragma once

#include "Index/Input/DistributedStep.h"

namespace isoindex
{

/// The whole grid. Its `pull` is collective, and a rank may ask for an empty box. Cells that no
/// rank holds are hidden. The ranks must outlive it.
PartInput gatheredGrid(Ranks& ranks, const DistributedPart& part);

/// Collective. Gives the piece so many layers of ghost cells from its neighbours, unless all pieces
/// have them already.
void addGhostLayers(Ranks& ranks, std::int64_t layers, DistributedPart& part);

} // namespace isoindex
