// Feeds the writer's input to the builder, starting at the first step that the index lacks.
#pragma once

#include "Index/Build/IndexBuilder.h"
#include "Readers/Input/StepSource.h"

namespace isoindex
{

/// It does not commit. Throws Error and InputError.
void writeSteps(StepSource& source, IndexBuilder& builder, const Progress& progress);

} // namespace isoindex
