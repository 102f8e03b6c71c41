// Loads the blocks of an index that was written without WeldBlocks, so that a scan can weld them.
#pragma once

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Common/Query.h"
#include "Index/Query/Kernel/KernelResources.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Parallel/Ranks.h"

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

namespace isoindex
{

/// It keeps the last blocks that it loaded.
class IndexBlocks
{
public:
  /// Collective. This piece's blocks, with the fields that the query needs. Throws Error.
  vtkDataObject* load(Ranks& ranks, OpenIndex& index, std::size_t step, const Query& query,
                      const KernelResources& resources, const Progress& progress);

private:
  std::tuple<std::uint64_t, std::size_t, std::vector<std::string>, std::vector<bool>, Piece> key_;
  vtkSmartPointer<vtkDataObject> blocks_;
};

} // namespace isoindex
