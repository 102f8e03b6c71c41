// Joins blocks that touch into one dataset, so that their surface has no seam.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

// Images that tile a grid become that grid, and anything else one mesh. A field that some blocks
// lack is NaN there. Both functions are collective and throw BadMesh. Each rank passes its own
// blocks. The ranks must outlive the result.

/// For the builder, as `distributedInput` prepares a step.
StepInput weldedStep(Ranks& ranks, StepInput own);

/// For a full scan: this rank's piece, in memory. None if it has no cell.
std::optional<PartInput> weldedPiece(Ranks& ranks, std::vector<PartInput> own);

} // namespace isoindex
