#include "Kernels/Fields/RankBorder.h"

#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/PositionKeys.h"

namespace isoindex
{
namespace
{

/// The regions in which this rank's points may coincide with other ranks'.
std::vector<Bounds> overlapsOf(Ranks& ranks, std::span<const MeshSource> meshes)
{
  if (ranks.isAlone())
    return {};
  Bounds own;
  for (const MeshSource& mesh : meshes)
    mesh.forEachPoint([&](std::int64_t, const Point& position) { own.include(position); });
  std::vector<Bounds> others = ranks.allOf(own);
  others.erase(others.begin() + ranks.rank());
  std::erase_if(others, [&](const Bounds& other) { return !other.meets(own); });
  return others;
}

} // namespace

SharedKeys RankBorder::matchPoints(Ranks& ranks, std::span<const MeshSource> meshes)
{
  const std::vector<Bounds> overlaps = overlapsOf(ranks, meshes);
  KeyNumbers<std::uint64_t> places;
  for (std::size_t mesh = 0; mesh < meshes.size() && !overlaps.empty(); ++mesh)
    meshes[mesh].forEachPoint(
        [&](std::int64_t point, const Point& position)
        {
          if (std::ranges::any_of(overlaps, [&](const Bounds& other)
                                  { return other.sidesOf(position) == Bounds::allSides; }))
            members[mesh].push_back({point, places.numberOf(keyOfPosition(position))});
        });
  std::vector<SharedKeys::Entry> entries;
  for (const PairKey& key : places.keys())
    entries.push_back({key});
  placeCount = entries.size();
  return {ranks, entries};
}

RankBorder::RankBorder(Ranks& ranks, std::span<const MeshSource> meshes)
    : members(meshes.size()), keys(matchPoints(ranks, meshes))
{
  std::vector<bool> isShared(placeCount);
  for (const SharedKeys::Match& match : keys.matches())
    isShared[match.own] = true;
  for (std::vector<Member>& list : members)
    std::erase_if(list, [&](const Member& member) { return !isShared[member.place]; });
}

} // namespace isoindex
