// A query on data in memory: the full scan.
#pragma once

#include "Index/Input/Input.h"
#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Kernel/KernelResources.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Grid/FullScan.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// This rank's blocks.
struct ScanInput
{
  struct Block
  {
    std::vector<Field> fields;

    /// Makes views of the block with only the fields that the query needs.
    std::function<PartInput(std::vector<FieldInput>)> view;
  };

  Layout layout;
  std::vector<Block> blocks; ///< One for each part of the layout.
};

/// What a scan keeps for the next. All ranks must reset it together, whenever the data, the field
/// or `Query::needsNeighbours` changes, and after a scan has failed.
struct ScanCache
{
  bool isFilled = false;
  std::vector<Column::Buffer> scalars; ///< By part, where the scalar had to be computed.
  std::vector<ScanRanges> ranges;      ///< By part. With them a scan skips most samples.
  std::vector<ValueRange> ofAmrBricks; ///< Likewise. For AMR data, `scalars` is by brick too.
};

/// Collective. It runs on the threads of the current TBB arena. Throws Error and BadMesh, whose
/// messages give only the cause.
QueryResult scanData(Ranks& ranks, const ScanInput& input, const Query& query, ScanCache& cache,
                     const KernelResources& resources, const Progress& progress);

} // namespace isoindex
