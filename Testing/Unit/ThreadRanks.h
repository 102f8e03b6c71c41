// Stands in for MPI, with a thread for each rank.
#pragma once

#include "Kernels/Parallel/Ranks.h"

#include <gtest/gtest.h>
#include <isoindex/isoindex.h>

#include <barrier>
#include <numeric>
#include <thread>

namespace isoindex::test
{

/// A send waits for its receiver, as MPI's may.
struct Network
{
  struct Outbox
  {
    std::atomic<int> receiver = -1;
    std::span<const std::byte> bytes;
    std::int64_t number = 0;
  };

  explicit Network(int count) : barrier(count), outboxes(count), received(count) {}

  std::barrier<> barrier;
  std::vector<Outbox> outboxes;
  std::vector<std::size_t> received; ///< Bytes, by rank.
};

/// It serves the library's own ranks and the public writer alike.
class ThreadTransport final : public Transport, public Communicator
{
public:
  ThreadTransport(Network& network, int rank)
      : network_(network), rank_(rank), own_(network.outboxes[rank])
  {
  }

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(network_.outboxes.size()); }

  void allGather(std::span<const std::byte> own, std::span<const std::int64_t> /*sizes*/,
                 std::span<std::byte> all) override
  {
    own_.bytes = own;
    network_.barrier.arrive_and_wait();
    for (std::byte* next = all.data(); const Network::Outbox& outbox : network_.outboxes)
      next = std::ranges::copy(outbox.bytes, next).out;
    finish(all.size());
  }

  std::int64_t maximum(std::int64_t own) override
  {
    own_.number = own;
    network_.barrier.arrive_and_wait();
    own = std::ranges::max_element(network_.outboxes, {}, &Network::Outbox::number)->number;
    finish(sizeof(own));
    return own;
  }

  void broadcast(int root, std::span<std::byte> bytes) override
  {
    own_.bytes = bytes;
    network_.barrier.arrive_and_wait();
    if (root != rank_)
      std::ranges::copy(network_.outboxes[root].bytes, bytes.begin());
    finish(bytes.size());
  }

  void send(int rank, std::span<const std::byte> bytes) override
  {
    own_.bytes = bytes;
    own_.receiver = rank;
    own_.receiver.notify_all();
    own_.receiver.wait(rank);
  }

  void receive(int rank, std::span<std::byte> bytes) override
  {
    Network::Outbox& outbox = network_.outboxes[rank];
    for (int seen = outbox.receiver; seen != rank_; seen = outbox.receiver)
      outbox.receiver.wait(seen);
    EXPECT_EQ(outbox.bytes.size(), bytes.size());
    std::ranges::copy(outbox.bytes, bytes.begin());
    network_.received[rank_] += bytes.size();
    outbox.receiver = -1;
    outbox.receiver.notify_all();
  }

private:
  void finish(std::size_t bytes)
  {
    network_.received[rank_] += bytes;
    network_.barrier.arrive_and_wait();
  }

  Network& network_;
  int rank_;
  Network::Outbox& own_;
};

/// Calls `function` with a transport on each of `count` threads. Returns the bytes that all
/// received.
template <typename Function>
std::size_t onThreads(int count, Function function)
{
  Network network(count);
  {
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (int rank = 0; rank < count; ++rank)
      threads.emplace_back([&, rank]
                           { function(std::make_shared<ThreadTransport>(network, rank)); });
  }
  return std::reduce(network.received.begin(), network.received.end());
}

template <typename Function>
std::size_t onRanks(int count, Function function)
{
  return onThreads(count,
                   [&](const std::shared_ptr<ThreadTransport>& transport)
                   {
                     Ranks ranks(transport, transport->rank(), count);
                     function(ranks);
                   });
}

} // namespace isoindex::test
