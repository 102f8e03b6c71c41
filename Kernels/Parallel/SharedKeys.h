// Finds the keys that occur in several pieces, on any ranks. Each key is sent to the rank given by
// its hash, so no rank sees more than its share.
#pragma once

#include "Kernels/Core/KeyNumbers.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

class SharedKeys
{
public:
  /// Entries match if they have the same key and group, and are not all in one piece.
  struct Entry
  {
    PairKey key{};
    std::uint32_t group = 0;
    std::uint32_t piece = 0; ///< The piece's index on this rank.
  };

  /// The address of an entry on any rank.
  struct Place
  {
    std::int32_t rank = 0;
    std::uint32_t piece = 0;
    std::size_t entry = 0;

    bool operator==(const Place&) const = default;
  };

  struct Match
  {
    std::size_t own = 0;
    Place other;
  };

  /// Collective. The ranks must outlive it.
  SharedKeys(Ranks& ranks, std::span<const Entry> entries);

  /// For each entry that has matches: all of them and the entry itself, sorted by rank and entry.
  const std::vector<Match>& matches() const { return matches_; }

  /// Collective. Replaces each matched entry's value with the `join` of all its matches' values.
  /// All copies get the same bits.
  template <typename T, typename Join>
  void combine(std::vector<T>& values, Join join) const
  {
    std::vector<Message> toEach(ranks_->count());
    for (const Match& match : matches_)
    {
      toEach[match.other.rank].put(match.other.entry);
      toEach[match.other.rank].put(values[match.own]);
    }
    std::vector<bool> started(values.size());
    for (Message& message : ranks_->exchange(std::move(toEach)))
      while (message.hasMore())
      {
        const auto entry = message.take<std::size_t>();
        const auto value = message.take<T>();
        values[entry] = started[entry] ? join(values[entry], value) : value;
        started[entry] = true;
      }
  }

private:
  Ranks* ranks_;
  std::vector<Match> matches_;
};

} // namespace isoindex
