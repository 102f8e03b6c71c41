// Which settings are valid, and how those of a build combine with those of an existing index.
#pragma once

#include "Index/Input/Input.h"

#include <filesystem>

namespace isoindex
{

/// Returns `path`. Throws Error, which names it.
const std::filesystem::path& checkSettings(const std::filesystem::path& path,
                                           const Settings& settings);

/// For a build that continues an index. Throws Error if a given setting contradicts the index's
/// own.
void continueSettings(const std::filesystem::path& directory, const Settings& given,
                      bool addsFields, Settings& own);

/// For a new index that is built from another.
void inheritSettings(const Settings& source, Settings& own);

/// Whether a field of the input is stored, rather than read only to derive others.
bool storesField(const Settings& settings, bool addsFields, const std::string& name);

/// Lets later appends store and derive the fields that were added.
void recordAddedFields(const StepInput& added, const Settings& given, Settings& own);

} // namespace isoindex
