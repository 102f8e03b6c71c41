// Pass 4 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2), the topology.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Grid/Numbering.h"

namespace isoindex
{

struct EdgeIdScratch
{
  Scratch<std::uint32_t> places;
  Scratch<std::int32_t> narrow;
  Scratch<std::int64_t> wide;
};

void emitTriangles(const BrickShape& shape, const CaseTable& cases, const CrossingLists& lists,
                   const BrickCrossings& crossings, const BrickIds& ids, EdgeIdScratch& scratch,
                   Surface& surface);

} // namespace isoindex
