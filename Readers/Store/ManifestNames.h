// The words that manifest.json has for the values of enumerations, in their order.
#pragma once

#include <array>

namespace isoindex
{

constexpr const char* formatName = "IsoIndex";
constexpr std::array structureNames{"IntervalTree"};
constexpr std::array compressionNames{"None", "LZ4", "Zstd"};
constexpr std::array gridKindNames{"image", "rectilinear", "curvilinear", "mesh"};
constexpr std::array associationNames{"points", "cells"};
constexpr std::array nodeKindNames{"part",       "empty",       "multiBlock",
                                   "multiPiece", "partitioned", "collection"};
constexpr std::array typeNames{"int8",   "uint8", "int16",  "uint16",  "int32",
                               "uint32", "int64", "uint64", "float32", "float64"};

} // namespace isoindex
