// JSON for the manifest: bounded parsing, a checksum that ignores layout, and readable printing.
#pragma once

#include <nlohmann/json.hpp>

#include <string>
#include <string_view>

namespace isoindex
{

using Json = nlohmann::ordered_json;

/// Throws CorruptData if the text is not JSON, or nests deeper than a manifest can.
Json parseJson(std::string_view text);

/// Sixteen hex digits that depend on the values only: not on white space, the order of an object's
/// members or the spelling of numbers. So a manifest survives being saved by an editor.
std::string contentChecksum(const Json& value);

/// An object with a line for each member, and for each element of a member that is a list.
std::string printByLine(const Json& object);

/// JSON strings must be UTF-8 and a field's name need not be. Such a name becomes a list of bytes.
Json textToJson(const std::string& text);
std::string textFromJson(const Json& value);

} // namespace isoindex
