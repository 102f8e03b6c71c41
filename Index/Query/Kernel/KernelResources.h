// What the caller of a query provides for its kernels.
#pragma once

#include "Index/Query/Kernel/Backend.h"
#include "Kernels/Mesh/CellCode.h"

namespace isoindex
{

/// The defaults run on the CPU, and take linear cells only.
struct KernelResources
{
  int ranksOnNode = 1; ///< They share the machine's memory.
  Backend* backend = nullptr;

  // The callbacks for cells that need VTK's code.
  CellCodeFactory makeCellCode{};

  /// Called for each extracted cell. It throws BadMesh for one that the caller could not work with.
  void (*checkCell)(std::uint8_t type, std::int64_t points,
                    std::span<const std::int64_t> extra) = nullptr;
};

} // namespace isoindex
