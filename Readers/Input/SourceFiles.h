// The files that a pipeline reads, so that `isoindex info` can tell when they have changed.
#pragma once

#include "Index/Store/Sources.h"

class vtkAlgorithm;

namespace isoindex
{

/// Those that its readers name, and those that a collection or a detached header names in turn.
/// Some readers do not tell their files, so the caller may give those that it knows.
std::vector<SourceFile> sourceFilesOf(vtkAlgorithm* writer, const std::vector<std::string>& opened);

/// Those that have appeared where the known ones lead, such as a new time of an OpenFOAM case.
/// Their size is given as -1.
std::vector<SourceFile> sourceFilesBeside(const std::vector<std::string>& known);

} // namespace isoindex
