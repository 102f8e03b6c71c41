// Builds the search structures from the drafts of the new steps.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// Throws CorruptData.
StepContent readStepContent(const Transaction& files, const Manifest& manifest, std::size_t step);

/// Chooses a structure if the manifest has none. Afterwards no step is a draft. Throws CorruptData.
void writeSearchStructures(BuildContext& context, Manifest& manifest, const Progress& progress);

} // namespace isoindex
