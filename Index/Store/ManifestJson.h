// The manifest as text. docs/format.md describes it.
#pragma once

#include "Index/Store/Manifest.h"

#include <stdexcept>
#include <string_view>

namespace isoindex
{

/// The text is valid JSON, but not a manifest that this version can read. The message says why.
struct ForeignManifest : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

std::string manifestToJson(const Manifest& manifest);

/// The text is untrusted. Every index in the result has been checked against its list. Throws
/// CorruptData and ForeignManifest.
Manifest manifestFromJson(std::string_view text);

std::string stepToJson(const StepContent& content);

/// The text is untrusted too. Throws CorruptData.
StepContent stepFromJson(std::string_view text, const Manifest& manifest, std::size_t step);

/// Whether the text says that it is an index's manifest, of any version.
bool claimsToBeManifest(std::string_view text);

} // namespace isoindex
