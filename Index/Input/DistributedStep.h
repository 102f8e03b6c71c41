// Data that is spread over ranks, as one tree of blocks that all of them know.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// One dataset, of which any number of ranks hold a piece.
struct DistributedPart
{
  struct RankExtent
  {
    int rank = 0;
    // For a structured grid, in the indices of `whole` and without ghosts.
    Box cells{};
    Box samples{};
  };

  /// This rank's piece. Without one, it has another's shape and fields, and no values.
  PartInput input;
  bool isHere = true;
  std::vector<RankExtent> rankExtents;

  GridShape whole{};
  bool hasGhostFlags = false; ///< In some holding, or because they leave gaps.
  bool overlaps = false;

  /// Why the pieces are not those of one dataset, as the cause of a BadMesh. Empty if they are.
  std::string conflict{};
  bool mergingHelps = false; ///< Whether the pieces would do as one unstructured grid.
  bool firstFieldDiffers = false;
};

struct DistributedStep
{
  Layout layout;
  std::vector<DistributedPart> parts; ///< Those that are here keep their order.
};

/// Collective. Blocks at the same place in the tree are one. Partitions follow each other rank by
/// rank. Throws BadMesh if the ranks' trees do not fit together.
DistributedStep mergeHierarchies(Ranks& ranks, const Layout& layout, std::vector<PartInput> parts);

/// Collective. The step as the builder takes it: each rank has its piece of a mesh, and can pull
/// any box of a structured grid. Throws BadMesh.
StepInput distributedInput(Ranks& ranks, StepInput own);

} // namespace isoindex
