// The block hierarchy of a distributed dataset, identical on every rank.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// One dataset, whose pieces may be on any number of ranks.
struct DistributedPart
{
  struct RankExtent
  {
    int rank = 0;
    // For a structured grid, in the indices of `whole` and without ghosts.
    Box cells{};
    Box samples{};
  };

  /// This rank's piece. If it has none, this has another piece's shape and fields, but no values.
  PartInput input;
  bool isHere = true;
  std::vector<RankExtent> rankExtents;

  GridShape whole{};
  bool hasGhostFlags = false; ///< Whether a piece has any, or the pieces leave gaps.
  bool overlaps = false;

  /// Why the pieces do not form one dataset, as the message for a BadMesh. Empty if they do.
  std::string conflict{};
  bool mergingHelps = false; ///< Whether the pieces would do as one unstructured grid.
  bool firstFieldDiffers = false;
};

struct DistributedStep
{
  Layout layout;
  std::vector<DistributedPart> parts; ///< This rank's parts keep their order.
};

/// Collective. Blocks at the same position in the hierarchy become one part. Partitions are
/// concatenated in rank order. Throws BadMesh if the ranks' hierarchies are incompatible.
DistributedStep mergeHierarchies(Ranks& ranks, const Layout& layout, std::vector<PartInput> parts);

/// Collective. Prepares a step for the builder: each rank keeps its piece of a mesh, and can pull
/// any box of a structured grid. Throws BadMesh.
StepInput distributedInput(Ranks& ranks, StepInput own);

} // namespace isoindex
