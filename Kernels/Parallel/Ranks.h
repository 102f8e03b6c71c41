// The processes that work on one request together, and how a failure of one reaches all.
//
// Every collective step starts with the same exchange of one number. A rank that has failed takes
// part in just that, in `finish`. So the others learn of it at their next step, whichever that
// is, and none waits for a rank that has left.
#pragma once

#include "Kernels/Parallel/Message.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace isoindex
{

/// Moves bytes between the ranks, and throws nothing.
class Transport
{
public:
  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  /// `all` gets the bytes of each rank in turn.
  virtual void allGather(std::span<const std::byte> own, std::span<const std::int64_t> sizes,
                         std::span<std::byte> all) = 0;
  virtual std::int64_t maximum(std::int64_t own) = 0;
  virtual void broadcast(int root, std::span<std::byte> bytes) = 0;

  /// It may wait for the receiver.
  virtual void send(int rank, std::span<const std::byte> bytes) = 0;
  virtual void receive(int rank, std::span<std::byte> bytes) = 0;
};

/// All ranks must take the same collective steps, on the thread that MPI was started on. Each step
/// throws once a rank has failed. One object serves one request.
class Ranks
{
public:
  /// One process on its own.
  Ranks() = default;
  Ranks(std::shared_ptr<Transport> transport, int rank, int count)
      : transport_(std::move(transport)), rank_(rank), count_(count)
  {
  }

  int rank() const { return rank_; }
  int count() const { return count_; }
  bool isFirst() const { return rank_ == 0; }
  bool isAlone() const { return count_ == 1; }

  /// Returns once all have come here.
  void barrier() { maximum(0); }
  bool any(bool own);

  /// Each rank's message, on every rank.
  std::vector<Message> allGather(Message own);

  /// Takes a message for each rank, and gives that from each. An empty one costs nothing.
  /// Beside the messages themselves, a rank takes part in a number of steps that grows with the
  /// logarithm of the ranks.
  std::vector<Message> exchange(std::vector<Message> toEach);

  /// Each rank's message on the first rank, and empty ones on the others.
  std::vector<Message> gather(Message own);

  template <typename T>
  std::vector<T> allOf(const T& own)
  {
    std::vector<T> all;
    for (Message& message : allGather(Message::of(own)))
      all.push_back(message.take<T>());
    return all;
  }

  template <typename T>
  T fromFirst(const T& own)
  {
    return broadcast(isFirst() ? Message::of(own) : Message()).template take<T>();
  }

  /// Numbers things of all ranks in the ranks' order.
  struct Numbers
  {
    std::int64_t first = 0;
    std::int64_t total = 0;
  };
  Numbers number(std::int64_t own);

  /// The last step, given how this rank's work ended. All get the first rank's failure that has
  /// one.
  std::optional<std::string> finish(const std::optional<std::string>& failure);

private:
  struct Envelope;

  /// The start of every collective step. `own` must not be negative.
  std::int64_t maximum(std::int64_t own, const std::optional<std::string>& failure = std::nullopt);
  std::vector<std::int64_t> allNumbers(std::int64_t own);
  Message broadcast(Message fromFirst);
  std::vector<Envelope> route(std::vector<Envelope> held);

  std::shared_ptr<Transport> transport_;
  int rank_ = 0;
  int count_ = 1;
  std::optional<std::string> failure_; ///< Once all know of it.
};

} // namespace isoindex
