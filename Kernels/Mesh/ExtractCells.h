// Gathers the cells that pass a filter into one mesh: the I/O filter of Chiang and Silva 1997,
// section 3.2.
#pragma once

#include "Kernels/Core/Progress.h"
#include "Kernels/Core/Surface.h"
#include "Kernels/Mesh/CellFilter.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

struct ExtractOptions
{
  CellFilter filter;
  ScalarType coordinateType = ScalarType::Float32;
  std::vector<TupleType> pointFields;
  std::vector<TupleType> cellFields;
  MemoryGuard memory{};
};

struct ExtractedMesh
{
  std::int64_t pointCount = 0;
  SurfaceArray points;
  std::vector<SurfaceArray> pointFields;

  std::int64_t cellCount = 0;
  SurfaceArray types;   ///< UInt8.
  SurfaceArray offsets; ///< Int64, as is the connectivity.
  SurfaceArray connectivity;
  std::vector<SurfaceArray> cellFields;

  /// For each cell that has extra numbers: the cell, their count, and the numbers.
  std::vector<std::int64_t> extras;
};

/// A point that several patches have appears once. Values keep their type and bits. It uses the
/// threads of the current TBB arena, and throws as `contourMesh` does.
ExtractedMesh extractCells(PatchSource& source, const ExtractOptions& options,
                           const Progress& progress = {});

} // namespace isoindex
