#include "Index/Query/Pieces/PieceBorder.h"

#include "Kernels/Core/PositionKeys.h"

namespace isoindex
{
namespace
{

/// Not zero for each point on the surface's open border. Around an interior point every edge is
/// used twice, so the XOR of the neighbours' hashes cancels.
std::vector<std::uint64_t> opennessOf(const ResultMesh& surface)
{
  std::vector<std::uint64_t> openness(surface.pointCount());
  std::vector<std::uint8_t> isInner(openness.size());
  surface.cells.back().forEach(
      [&](std::int64_t, auto ids)
      {
        const std::array own{mixBits(ids[0] + 1), mixBits(ids[1] + 1), mixBits(ids[2] + 1)};
        for (std::size_t corner = 0; corner < 3; ++corner)
        {
          openness[ids[corner]] ^= own[0] ^ own[1] ^ own[2] ^ own[corner];
          isInner[ids[corner]] = 1;
        }
      });
  for (std::size_t point = 0; point < openness.size(); ++point)
    openness[point] |= 1U - isInner[point];
  return openness;
}

} // namespace

PieceBorder::PieceBorder(Ranks& ranks, std::span<PartResult* const> pieces, bool byPosition)
    : keys(ranks, listOpenPoints(pieces, byPosition))
{
}

std::span<const SharedKeys::Entry> PieceBorder::listOpenPoints(std::span<PartResult* const> pieces,
                                                               bool byPosition)
{
  for (std::uint32_t piece = 0; piece < pieces.size(); ++piece)
  {
    const PartResult& part = *pieces[piece];
    const ResultMesh& mesh = part.mesh;
    if (mesh.isSurface() && !part.keys)
      continue;
    const std::span keys = part.keys ? part.keys->as<PairKey>() : std::span<const PairKey>();
    const std::vector<std::uint64_t> openness =
        mesh.isSurface() ? opennessOf(mesh) : std::vector<std::uint64_t>(mesh.pointCount(), 1);
    for (std::int64_t point = 0; point < std::ssize(openness); ++point)
    {
      if (openness[point] == 0 || (!byPosition && keys[point] == PairKey()))
        continue;
      entries.push_back(
          {byPosition ? keyOfPosition(mesh.position(point)) : keys[point], part.group, piece});
      points.push_back(point);
    }
  }
  return entries;
}

std::span<const SharedKeys::Match> PieceBorder::matchesOf(std::size_t entry) const
{
  return {std::ranges::lower_bound(keys.matches(), entry, {}, &SharedKeys::Match::own),
          std::ranges::upper_bound(keys.matches(), entry, {}, &SharedKeys::Match::own)};
}

std::optional<std::size_t> PieceBorder::entryOf(std::uint32_t piece, std::int64_t point) const
{
  const auto startOf = [&](std::uint32_t number)
  {
    return points.begin() +
           (std::ranges::lower_bound(entries, number, {}, &SharedKeys::Entry::piece) -
            entries.begin());
  };
  const auto end = startOf(piece + 1);
  const auto found = std::lower_bound(startOf(piece), end, point);
  return found != end && *found == point ? std::optional<std::size_t>(found - points.begin())
                                         : std::nullopt;
}

} // namespace isoindex
