#include "Index/Query/Pieces/GhostCells.h"

#include "Index/Query/Pieces/GhostMessage.h"

#include <map>
#include <set>

namespace isoindex
{
namespace
{

using Target = std::pair<int, std::uint32_t>; ///< A rank and one of its pieces.

/// Pairs of a point of this piece and a target that needs all cells at that point.
using PointRequests = std::set<std::pair<std::int64_t, Target>>;
using CellsByTarget = std::map<Target, std::set<CellAddress>>;

/// Adds the cells at the requested points, and returns the requests for the next level.
PointRequests takeLevel(const ResultMesh& mesh, const PointRequests& requests, CellsByTarget& cells)
{
  PointRequests next;
  if (requests.empty())
    return next;
  std::vector<std::uint8_t> isRequested(mesh.pointCount());
  for (const auto& [point, target] : requests)
    isRequested[point] = 1;
  const auto addIfRequested = [&](const CellAddress& cell, auto ids)
  {
    for (const std::int64_t point : ids)
      for (auto request = isRequested[point] != 0 ? requests.lower_bound({point, {}})
                                                  : requests.end();
           request != requests.end() && request->first == point; ++request)
        if (cells[request->second].insert(cell).second)
          for (const std::int64_t other : ids)
            next.emplace(other, request->second);
  };
  for (std::size_t list = 0; list < mesh.cells.size(); ++list)
    mesh.cells[list].forEach(
        [&](std::int64_t cell, auto ids) {
          addIfRequested({list, cell}, ids);
        });
  return next;
}

/// A border point also has cells in other pieces, so its requests are forwarded to them.
void forwardRequests(Ranks& ranks, const PieceBorder& border, std::vector<PointRequests>& requests)
{
  std::vector<Message> toEach(ranks.count());
  for (std::uint32_t piece = 0; piece < requests.size(); ++piece)
    for (const auto& [point, target] : requests[piece])
      if (const std::optional<std::size_t> entry = border.entryOf(piece, point))
        for (const auto& [own, other] : border.matchesOf(*entry))
          if (Target(other.rank, other.piece) != target)
            toEach[other.rank].put(SharedKeys::Place{target.first, target.second, other.entry});
  for (Message& message : ranks.exchange(std::move(toEach)))
    while (message.hasMore())
    {
      const auto [rank, piece, entry] = message.take<SharedKeys::Place>();
      requests[border.entries[entry].piece].emplace(border.points[entry], Target(rank, piece));
    }
}

} // namespace

void addGhostCells(Ranks& ranks, const PieceBorder& border, std::span<const PointIds> ids,
                   int levels, std::span<PartResult* const> pieces)
{

  std::vector<PointRequests> requests(pieces.size());
  std::vector<GhostReceiver> receivers;
  for (std::size_t piece = 0; piece < pieces.size(); ++piece)
    receivers.emplace_back(pieces[piece]->mesh, ids[piece].isCopy);
  for (const auto& [entry, other] : border.keys.matches())
    if (const std::uint32_t piece = border.entries[entry].piece;
        other.rank != ranks.rank() || other.piece != piece)
    {
      requests[piece].emplace(border.points[entry], Target(other.rank, other.piece));
      receivers[piece].addKnownPoint(ids[piece].ids[border.points[entry]], border.points[entry]);
    }

  std::vector<CellsByTarget> cells(pieces.size());
  for (int level = 0; level < levels; ++level)
  {
    if (level > 0)
      forwardRequests(ranks, border, requests);
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      requests[piece] = takeLevel(pieces[piece]->mesh, requests[piece], cells[piece]);
  }

  std::vector<Message> toEach(ranks.count());
  for (std::size_t piece = 0; piece < pieces.size(); ++piece)
    for (const auto& [target, chosen] : cells[piece])
    {
      toEach[target.first].put(target.second);
      putGhostCells(pieces[piece]->mesh, ids[piece].ids, chosen, toEach[target.first]);
    }
  for (Message& message : ranks.exchange(std::move(toEach)))
    while (message.hasMore())
      receivers[message.take<std::uint32_t>()].take(message);
  std::ranges::for_each(receivers, &GhostReceiver::finish);
}

} // namespace isoindex
