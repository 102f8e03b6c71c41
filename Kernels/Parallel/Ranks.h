// Collective operations among the ranks of one request, with error propagation.
//
// Every collective operation starts with the same all-reduce of one number. A rank that has failed
// joins only that all-reduce, in `finish`. The other ranks therefore learn of the failure at their
// next collective operation, whichever it is, and none waits for a rank that has left.
#pragma once

#include "Kernels/Parallel/Message.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace isoindex
{

/// Moves bytes between the ranks. It must not throw.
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

  /// It may block until the receiver is ready.
  virtual void send(int rank, std::span<const std::byte> bytes) = 0;
  virtual void receive(int rank, std::span<std::byte> bytes) = 0;
};

/// All ranks must call the same collective operations, on the thread that started MPI. Each
/// operation throws once any rank has failed. Use a new object for each request.
class Ranks
{
public:
  /// A single process.
  Ranks() = default;
  Ranks(std::shared_ptr<Transport> transport, int rank, int count)
      : transport_(std::move(transport)), rank_(rank), count_(count)
  {
  }

  int rank() const { return rank_; }
  int count() const { return count_; }
  bool isFirst() const { return rank_ == 0; }
  bool isAlone() const { return count_ == 1; }

  /// Returns once all ranks have called it.
  void barrier() { maximum(0); }
  bool any(bool own);

  /// Each rank's message, on every rank.
  std::vector<Message> allGather(Message own);

  /// All-to-all: takes one message for each rank, and returns one from each. Empty messages are not
  /// sent. Apart from the messages themselves, it takes O(log ranks) steps.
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

  /// The result of an exclusive prefix sum over the ranks.
  struct Numbers
  {
    std::int64_t first = 0;
    std::int64_t total = 0;
  };
  Numbers number(std::int64_t own);

  /// The last call of a request, with this rank's error if it had one. Every rank gets the error of
  /// the lowest rank that failed.
  std::optional<std::string> finish(const std::optional<std::string>& failure);

private:
  struct Envelope;

  /// The all-reduce that starts every collective operation. `own` must not be negative.
  std::int64_t maximum(std::int64_t own, const std::optional<std::string>& failure = std::nullopt);
  std::vector<std::int64_t> allNumbers(std::int64_t own);
  Message broadcast(Message fromFirst);
  std::vector<Envelope> route(std::vector<Envelope> held);

  std::shared_ptr<Transport> transport_;
  int rank_ = 0;
  int count_ = 1;
  std::optional<std::string> failure_; ///< Set once all ranks know of a failure.
};

} // namespace isoindex
