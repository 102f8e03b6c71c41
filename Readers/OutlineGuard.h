// Keeps the writer from replacing an index with something that was derived from it.
#pragma once

#include <filesystem>
#include <optional>

class vtkAlgorithm;

namespace isoindex
{

/// Throws Error if the writer's input is an outline, or comes from the index at `target`.
void requireOtherSource(vtkAlgorithm* writer, const std::filesystem::path& target);

/// The index whose reader feeds the writer directly, if one does. That is a valid source.
std::optional<std::filesystem::path> sourceIndexOf(vtkAlgorithm* writer);

} // namespace isoindex
