// Turns the drafts of the last steps into search structures.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// Throws Damage.
StepContent readStepContent(const Transaction& files, const Manifest& manifest, std::size_t step);

/// It chooses the structure if the manifest has none, and leaves no draft step. Throws Damage.
void writeSearchStructures(BuildContext& context, Manifest& manifest, const Progress& progress);

} // namespace isoindex
