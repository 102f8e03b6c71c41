// Joins the parts that a simulation's ranks pass to the writer into one step.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// Collective. Unlike VTK's pieces, the boxes of a grid need not share a layer of points, and a gap
/// between them is an error. Throws BadMesh.
StepInput joinRankBoxes(Ranks& ranks, StepInput own);

} // namespace isoindex
