#include "Kernels/Parallel/Ranks.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace isoindex
{
namespace
{

struct PeerFailure : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

} // namespace

struct Ranks::Envelope
{
  int from = 0;
  int to = 0;
  std::size_t size = 0;
};

/// A failed rank contributes a value above any normal one, encoded so that the lowest failed rank
/// wins.
std::int64_t Ranks::maximum(std::int64_t own, const std::optional<std::string>& failure)
{
  if (isAlone())
    return own;
  constexpr std::int64_t top = std::numeric_limits<std::int64_t>::max();
  const std::int64_t most = transport_->maximum(failure ? top - rank_ : own);
  if (most <= top - count_)
    return most;

  const auto failed = static_cast<int>(top - most);
  std::string text = rank_ == failed ? failure.value_or("") : "";
  text.resize(transport_->maximum(std::ssize(text)));
  transport_->broadcast(failed, std::as_writable_bytes(std::span(text)));
  if (transport_->maximum(failure ? 0 : 1) > 0)
    text += " This was on rank " + std::to_string(failed) + " of " + std::to_string(count_) + ".";
  failure_ = text;
  throw PeerFailure(text);
}

std::vector<std::int64_t> Ranks::allNumbers(std::int64_t own)
{
  std::vector<std::int64_t> all(count_, own);
  const std::vector<std::int64_t> sizes(count_, sizeof(own));
  barrier();
  if (!isAlone())
    transport_->allGather(std::as_bytes(std::span(&own, 1)), sizes,
                          std::as_writable_bytes(std::span(all)));
  return all;
}

Message Ranks::broadcast(Message fromFirst)
{
  if (const std::int64_t size = maximum(std::ssize(fromFirst.bytes())); !isFirst())
    fromFirst = Message(size);
  barrier(); // Reports a failed allocation on any rank before the transfer.
  if (!isAlone())
    transport_->broadcast(0, fromFirst.bytes());
  return fromFirst;
}

/// Routes each envelope to its receiver, handling one bit of the distance per round (Bruck's
/// algorithm).
std::vector<Ranks::Envelope> Ranks::route(std::vector<Envelope> held)
{
  for (int stride = 1; stride < count_; stride *= 2)
  {
    const auto stays = [&](const Envelope& one)
    { return ((one.to - rank_ + count_) % count_ & stride) == 0; };
    const std::vector<Envelope> leaving(std::partition(held.begin(), held.end(), stays),
                                        held.end());
    held.resize(held.size() - leaving.size());
    const int next = (rank_ + stride) % count_;
    const int previous = (rank_ - stride + count_) % count_;
    // Some ranks of every ring receive first, so blocking sends cannot deadlock.
    for (const bool sendsFirst = (rank_ & stride) == 0;
         const bool sends : {sendsFirst, !sendsFirst})
    {
      std::size_t count = leaving.size();
      if (sends)
      {
        transport_->send(next, std::as_bytes(std::span(&count, 1)));
        transport_->send(next, std::as_bytes(std::span(leaving)));
        continue;
      }
      transport_->receive(previous, std::as_writable_bytes(std::span(&count, 1)));
      held.resize(held.size() + count);
      transport_->receive(previous, std::as_writable_bytes(std::span(held).last(count)));
    }
  }
  return held;
}

std::optional<std::string> Ranks::finish(const std::optional<std::string>& failure)
{
  if (isAlone())
    return failure;
  try
  {
    if (!failure_)
      maximum(0, failure);
  }
  catch (const PeerFailure&)
  {
    // `maximum` has stored the message in `failure_`.
  }
  return failure_;
}

bool Ranks::any(bool own)
{
  return maximum(own ? 1 : 0) > 0;
}

Ranks::Numbers Ranks::number(std::int64_t own)
{
  const std::vector<std::int64_t> all = allNumbers(own);
  return {std::reduce(all.begin(), all.begin() + rank_), std::reduce(all.begin(), all.end())};
}

std::vector<Message> Ranks::allGather(Message own)
{
  if (isAlone())
    return {std::move(own)};
  const std::vector<std::int64_t> sizes = allNumbers(std::ssize(own.bytes()));
  Message all(std::reduce(sizes.begin(), sizes.end()));
  barrier(); // Reports a failed allocation on any rank before the transfer.
  transport_->allGather(own.bytes(), sizes, all.bytes());
  std::vector<Message> messages(count_);
  for (int rank = 0; rank < count_; ++rank)
    messages[rank].putBytes(all.takeBytes(sizes[rank]), sizes[rank]);
  return messages;
}

std::vector<Message> Ranks::exchange(std::vector<Message> toEach)
{
  std::vector<Envelope> envelopes;
  for (int rank = 0; rank < count_; ++rank)
    if (rank != rank_ && toEach[rank].hasMore())
      envelopes.push_back({rank_, rank, toEach[rank].bytes().size()});
  std::vector<Message> fromEach(count_);
  barrier();
  for (const Envelope& envelope : route(std::move(envelopes)))
    fromEach[envelope.from] = Message(envelope.size);
  fromEach[rank_] = std::move(toEach[rank_]);
  barrier();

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
