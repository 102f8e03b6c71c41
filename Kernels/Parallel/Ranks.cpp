#include "Kernels/Parallel/Ranks.h"

#include <algorithm>
#include <numeric>

namespace isoindex
{
namespace
{

struct PeerFailure : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

struct Delivery
{
  std::int64_t to = 0;
  std::size_t size = 0;
};

} // namespace

/// A rank that has failed gives the size of its message as a negative number.
std::vector<std::int64_t> Ranks::announce(std::int64_t number, const std::string& failure)
{
  std::vector<std::int64_t> all(count_, number);
  if (isAlone())
    return all;
  std::vector<std::int64_t> sizes(count_, sizeof(number));
  transport_->allGather(std::as_bytes(std::span(&number, 1)), sizes,
                        std::as_writable_bytes(std::span(all)));
  const auto hasFailed = [](std::int64_t one) { return one < 0; };
  const std::int64_t failed = std::ranges::find_if(all, hasFailed) - all.begin();
  if (failed == count_)
    return all;

  std::string text(~all[failed], ' ');
  sizes.assign(count_, 0);
  sizes[failed] = std::ssize(text);
  transport_->allGather(std::as_bytes(std::span(failure).first(sizes[rank_])), sizes,
                        std::as_writable_bytes(std::span(text)));
  if (!std::ranges::all_of(all, hasFailed))
    text += " This was on rank " + std::to_string(failed) + " of " + std::to_string(count_) + ".";
  failure_ = text;
  throw PeerFailure(text);
}

std::optional<std::string> Ranks::conclude(const std::optional<std::string>& failure)
{
  if (isAlone())
    return failure;
  try
  {
    if (!failure_)
      announce(failure ? ~std::ssize(*failure) : 0, failure.value_or(""));
  }
  catch (const PeerFailure&)
  {
    // It is in `failure_`.
  }
  return failure_;
}

bool Ranks::any(bool own)
{
  return std::ranges::count(announce(own ? 1 : 0), 1) > 0;
}

Ranks::Numbers Ranks::number(std::int64_t own)
{
  const std::vector<std::int64_t> all = announce(own);
  return {std::reduce(all.begin(), all.begin() + rank_), std::reduce(all.begin(), all.end())};
}

std::vector<Message> Ranks::allGather(Message own)
{
  if (isAlone())
    return {std::move(own)};
  const std::vector<std::int64_t> sizes = announce(std::ssize(own.bytes()));
  Message all(std::reduce(sizes.begin(), sizes.end()));
  agree(); // A rank may have lacked the memory.
  transport_->allGather(own.bytes(), sizes, all.bytes());
  std::vector<Message> messages(count_);
  for (int rank = 0; rank < count_; ++rank)
    messages[rank].putBytes(all.takeBytes(sizes[rank]), sizes[rank]);
  return messages;
}

std::vector<Message> Ranks::exchange(std::vector<Message> toEach)
{
  std::vector<Delivery> deliveries;
  for (int rank = 0; rank < count_; ++rank)
    if (rank != rank_ && toEach[rank].hasMore())
      deliveries.push_back({rank, toEach[rank].bytes().size()});
  std::vector<Message> fromEach(count_);
  for (int rank = 0; const std::vector<Delivery>& announced : allOf(deliveries))
  {
    if (const auto own = std::ranges::find(announced, rank_, &Delivery::to); own != announced.end())
      fromEach[rank] = Message(own->size);
    ++rank;
  }
  fromEach[rank_] = std::move(toEach[rank_]);
  agree();

  // In each round the ranks form pairs, of which the lower sends first.
  for (int round = 0; round < count_; ++round)
  {
    const int partner = (round - rank_ + count_) % count_;
    for (const bool sends : {rank_<partner, rank_> partner})
      if (partner != rank_ && sends && toEach[partner].hasMore())
        transport_->send(partner, toEach[partner].bytes());
      else if (partner != rank_ && !sends && fromEach[partner].hasMore())
        transport_->receive(partner, fromEach[partner].bytes());
  }
  return fromEach;
}

std::vector<Message> Ranks::gather(Message own)
{
  std::vector<Message> toEach(count_);
  toEach.front() = std::move(own);
  return exchange(std::move(toEach));
}

} // namespace isoindex
