// The memory limit of a query's result, and the error for exceeding it.
#pragma once

#include "Index/Store/Error.h"
#include "Index/System/AvailableMemory.h"
#include "Kernels/Core/MemoryGuard.h"

namespace isoindex
{

/// The ranks of a node share its memory. A tenth is left for everything else.
inline MemoryGuard memoryGuard(int ranksOnNode)
{
  return {[ranksOnNode] { return availableMemory(ranksOnNode) / 10 * 9; }};
}

inline Error tooLargeError(const TooLarge& size, const std::string& cells,
                           const std::string& waysOut)
{
  return Error{"The result would have about " + std::to_string(size.cells) + " " + cells +
               " and take " + std::to_string(size.bytes >> 20U) +
               " MiB, and this process may take " + std::to_string(size.available >> 20U) +
               " MiB. " + waysOut};
}

} // namespace isoindex
