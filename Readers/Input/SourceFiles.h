// The files that a pipeline reads, so that `isoindex info` can tell when they have changed.
#pragma once

#include "Readers/Store/Sources.h"

class vtkAlgorithm;

namespace isoindex
{

/// Those that its readers name, and those that a collection or a detached header names in turn.
std::vector<SourceFile> sourceFilesOf(vtkAlgorithm* writer);

} // namespace isoindex
