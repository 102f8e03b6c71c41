// The files that a pipeline reads, so that `isoindex info` can tell when they have changed.
#pragma once

#include "Index/Store/Sources.h"

class vtkAlgorithm;

namespace isoindex
{

/// The files that the pipeline's readers name, and those that a collection or a detached header
/// refers to. Some readers do not expose their files, so the caller may add those that it knows.
std::vector<SourceFile> sourceFilesOf(vtkAlgorithm* writer, const std::vector<std::string>& opened);

} // namespace isoindex
