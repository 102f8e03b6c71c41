#include "Kernels/Parallel/SharedKeys.h"

#include "Kernels/Core/PositionKeys.h"

#include <algorithm>
#include <tuple>

namespace isoindex
{
namespace
{

struct KeyOwner
{
  PairKey key{};
  std::uint64_t group = 0;
  SharedKeys::Place place;

  auto subject() const { return std::tuple(key.a, key.b, group); }
};

std::vector<KeyOwner> collectOwners(Ranks& ranks, std::span<const SharedKeys::Entry> entries)
{
  std::vector<Message> toEach(ranks.count());
  for (std::size_t number = 0; const auto& [key, group, piece] : entries)
    toEach[mixBits(mixBits(key.a) + key.b) % toEach.size()].put(
        KeyOwner{key, group, {ranks.rank(), piece, number++}});
  std::vector<KeyOwner> owners;
  for (Message& message : ranks.exchange(std::move(toEach)))
    while (message.hasMore())
      owners.push_back(message.take<KeyOwner>());
  std::ranges::stable_sort(owners, {}, &KeyOwner::subject);
  return owners;
}

} // namespace

SharedKeys::SharedKeys(Ranks& ranks, std::span<const Entry> entries) : ranks_(&ranks)
{
  const std::vector<KeyOwner> owners = collectOwners(ranks, entries);
  std::vector<Message> toEach(ranks.count());
  for (auto first = owners.begin(), end = first; first != owners.end(); first = end)
  {
    bool isShared = false;
    for (; end != owners.end() && end->subject() == first->subject(); ++end)
      isShared |= end->place.rank != first->place.rank || end->place.piece != first->place.piece;
    for (auto to = first; isShared && to != end; ++to)
      for (const KeyOwner& other : std::span(first, end))
        toEach[to->place.rank].put(Match{to->place.entry, other.place});
  }
  for (Message& message : ranks.exchange(std::move(toEach)))
    while (message.hasMore())
      matches_.push_back(message.take<Match>());
  std::ranges::stable_sort(matches_, {}, &Match::own);
}

} // namespace isoindex
