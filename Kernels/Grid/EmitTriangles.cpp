#include "Kernels/Grid/EmitTriangles.h"

namespace isoindex
{
namespace
{

template <typename Id>
void numberEdges(const BrickShape& shape, const CrossingLists& lists,
                 const BrickCrossings& crossings, const BrickIds& ids, Id* __restrict edgeIds)
{
  for (int seam = 0; seam < seamCount; ++seam)
  {
    auto id = static_cast<Id>(ids.firstOfSeam[seam]);
    const Stretch stretch = crossings.edges[seam];
    for (const std::uint32_t edge : std::span(lists.edges.data() + stretch.first, stretch.count))
      edgeIds[3 * shape.position(EdgeBits::local(edge)) + EdgeBits::axis(edge)] = id++;
  }
}

template <typename Id>
void emit(const BrickShape& shape, const CaseTable& cases, const CrossingLists& lists,
          const BrickCrossings& crossings, const BrickIds& ids, Scratch<Id>& scratch,
          Surface& surface)
{
  Id* const edgeIds = scratch.ensure(3 * product(shape.size));
  numberEdges(shape, lists, crossings, ids, edgeIds);

  // For each edge code of the case table, that edge of the brick's first cell.
  std::array<const Id*, 24> edgeOfCell{};
  for (int code = 0; code < 24; ++code)
  {
    const int corner = code / 3;
    edgeOfCell[code] =
        edgeIds + 3 * shape.position({corner & 1, (corner >> 1) & 1, corner >> 2}) + code % 3;
  }

  const std::size_t count = crossings.triangles.count;
  const CaseTable::Corners* table = cases.triangles();
  Id* __restrict next = surface.triangles().connectivity.buffer.as<Id>() + 3 * ids.firstTriangle;
  for (const std::uint32_t triangle :
       std::span(lists.triangles.data() + crossings.triangles.first, count))
  {
    const std::size_t cell = std::size_t{3} * (triangle >> CaseTable::triangleBits);
    const CaseTable::Corners& edges = table[triangle & lowBits(CaseTable::triangleBits)];
    for (int corner = 0; corner < 3; ++corner)
      *next++ = edgeOfCell[edges[corner]][cell];
  }

  surface.triangles().writeOffsets(3, ids.firstTriangle, static_cast<std::int64_t>(count));
}

} // namespace

void emitTriangles(const BrickShape& shape, const CaseTable& cases, const CrossingLists& lists,
                   const BrickCrossings& crossings, const BrickIds& ids, EdgeIdScratch& scratch,
                   Surface& surface)
{
  if (surface.triangles().connectivity.type == ScalarType::Int32)
    emit(shape, cases, lists, crossings, ids, scratch.narrow, surface);
  else
    emit(shape, cases, lists, crossings, ids, scratch.wide, surface);
}

} // namespace isoindex
