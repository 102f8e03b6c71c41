// Numbers the points of a mesh whose pieces lie on several ranks, so that it is stored as one.
#pragma once

#include "Index/Store/Fingerprint.h"
#include "Kernels/Fields/RankBorder.h"

namespace isoindex
{

/// Points are numbered consecutively in rank order. A point that several ranks have takes the
/// number of its first copy.
class PointNumbers
{
public:
  /// Collective.
  PointNumbers(Ranks& ranks, const MeshSource& piece) : numbers_(ranks.number(piece.pointCount))
  {
    const RankBorder border(ranks, {&piece, 1});
    std::vector<std::int64_t> byPlace(border.placeCount, numbers_.total);
    for (const auto& [point, place] : border.members.front())
      byPlace[place] = std::min(byPlace[place], numbers_.first + point);
    border.keys.combine(byPlace, [](std::int64_t a, std::int64_t b) { return std::min(a, b); });
    for (const auto& [point, place] : border.members.front())
      onBorder_.push_back({point, byPlace[place]});
  }

  std::int64_t total() const { return numbers_.total; }

  /// The point's value for `MeshPatch::sharedIds`, given whether other meta-cells of this rank use
  /// it.
  std::int64_t sharedId(std::int64_t point, bool isSharedHere) const
  {
    const auto found =
        std::ranges::lower_bound(onBorder_, point, {}, [](const auto& pair) { return pair[0]; });
    if (found != onBorder_.end() && (*found)[0] == point)
      return (*found)[1] + 1;
    return isSharedHere ? numbers_.first + point + 1 : 0;
  }

  /// Combines the fingerprint of a piece's plan with this numbering.
  Fingerprint fingerprintWith(const Fingerprint& plan) const
  {
    Fingerprinter hash;
    hash.add(plan.data(), sizeof(plan));
    hash.add(onBorder_.data(), std::span(onBorder_).size_bytes());
    return hash.result();
  }

private:
  Ranks::Numbers numbers_;
  std::vector<std::array<std::int64_t, 2>> onBorder_; ///< The point and its number, ascending.
};

} // namespace isoindex
