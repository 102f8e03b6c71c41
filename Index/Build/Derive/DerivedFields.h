// Adds the Q-criterion, the vorticity or the divergence to a step of input.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Input/Input.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Mesh/CellCode.h"

namespace isoindex
{

struct Derivation
{
  std::vector<Derived> derived;
  std::vector<std::string> velocity; ///< As `findVelocity` takes the names.
  CellCodeFactory makeCellCode;
};

/// Collective. Appends the fields to each part that has the velocity, and returns whether any has.
/// A structured grid computes them as it is pulled, and a mesh at once. Throws BadMesh.
bool addDerivedFields(StepInput& step, const Derivation& derivation, BuildContext& context,
                      const Progress& progress);

} // namespace isoindex
