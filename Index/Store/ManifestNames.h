// The strings that manifest.json uses for enumerations, in the order of their values.
#pragma once

#include <array>

namespace isoindex
{

constexpr const char* formatName = "IsoIndex";
inline constexpr std::array structureNames{"Auto", "IntervalTree", "TimeTree", "TBON", "PTOT"};
inline constexpr std::array compressionNames{"None", "LZ4", "Zstd", "Packed"};
inline constexpr std::array timeRuleNames{"previous", "nearest", "next"};
inline constexpr std::array derivedNames{"q-criterion", "vorticity", "divergence"};
inline constexpr std::array gridKindNames{"image", "rectilinear", "curvilinear", "mesh", "amr"};
inline constexpr std::array associationNames{"points", "cells"};
inline constexpr std::array roleNames{"scalars", "vectors",   "normals",     "textureCoordinates",
                                      "tensors", "globalIds", "pedigreeIds", "ids"};
inline constexpr std::array nodeKindNames{"part",       "empty",       "multiBlock",
                                          "multiPiece", "partitioned", "collection"};
inline constexpr std::array typeNames{"int8",   "uint8", "int16",  "uint16",  "int32",
                                      "uint32", "int64", "uint64", "float32", "float64"};

} // namespace isoindex
