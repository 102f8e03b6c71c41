// Makes one part of the boxes of AMR data, which may be spread over the ranks.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Amr/PlanHierarchy.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// The boxes that one rank can supply.
struct OwnBoxes
{
  bool isOverlapping = true;
  std::vector<GivenBox> boxes;
  std::vector<FieldInput> fields;
  bool hasHiddenCells = false;
  std::function<Slab(std::size_t)> pull; ///< Its views count from the first cell of the box.
};

/// Collective. A box that several ranks have counts once. None if no rank has a box. Throws
/// BadMesh, on all ranks alike.
std::optional<PartInput> amrInput(Ranks& ranks, OwnBoxes own);

/// Makes `pullBox` collective. It gives each box to the first rank, and may give the others an
/// empty slab. The ranks must outlive the part.
void sendBoxesToFirst(Ranks& ranks, PartInput& part);

/// Appends the values of the part's fields in some cells of a box, and in their nodes.
void putAmrValues(const PartInput& part, const Slab& slab, const Box& cells, Message& message);

/// The result points into the message.
Slab takeAmrValues(const PartInput& part, const Box& cells, Message& message);

} // namespace isoindex
