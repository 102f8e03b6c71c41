// What a rank sends and opens on a large cluster, counted with a thread for each rank.
#include "Kernels/Parallel/Ranks.h"
#include "Index/Store/Fetch.h"
#include "Testing/Unit/Support.h"

#include <tbb/task_arena.h>

#include <barrier>
#include <numeric>
#include <thread>

namespace isoindex::test
{
namespace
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

class ThreadTransport final : public Transport
{
public:
  ThreadTransport(Network& network, int rank)
      : network_(network), rank_(rank), own_(network.outboxes[rank])
  {
  }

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

/// Returns the bytes that all ranks have received.
template <typename Function>
std::size_t onRanks(int count, Function function)
{
  Network network(count);
  {
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (int rank = 0; rank < count; ++rank)
      threads.emplace_back(
          [&, rank]
          {
            Ranks ranks(std::make_shared<ThreadTransport>(network, rank), rank, count);
            function(ranks);
          });
  }
  return std::reduce(network.received.begin(), network.received.end());
}

TEST(Ranks, EveryMessageOfAnExchangeArrives)
{
  for (int count = 2; count < 20; ++count)
    onRanks(count,
            [&](Ranks& ranks)
            {
              const auto textOf = [](int from, int to)
              { return std::string((3 * from + to) % 4, static_cast<char>(from + 20 * to)); };
              std::vector<Message> toEach(count);
              for (int to = 0; to < count; ++to)
                toEach[to].putBytes(textOf(ranks.rank(), to).data(),
                                    textOf(ranks.rank(), to).size());
              for (int from = 0; Message & message : ranks.exchange(std::move(toEach)))
                EXPECT_EQ(std::string(reinterpret_cast<const char*>(message.bytes().data()),
                                      message.bytes().size()),
                          textOf(from++, ranks.rank()));
            });
}

TEST(Ranks, AGatherOnAThousandTakesAFewHundredBytesForEach)
{
  constexpr int count = scaled(1000);
  const std::size_t bytes = onRanks(count,
                                    [&](Ranks& ranks)
                                    {
                                      std::vector<Message> all =
                                          ranks.gather(Message::of(ranks.rank()));
                                      for (int rank = 0; ranks.isFirst() && rank < count; ++rank)
                                        EXPECT_EQ(all[rank].take<int>(), rank);
                                      EXPECT_EQ(ranks.fromFirst(ranks.rank() + 7), 7);
                                    });
  RecordProperty("bytes", static_cast<int>(bytes));
  EXPECT_LT(bytes / count, 256U);
}

TEST(Ranks, AReaderOpensOnlyTheFilesOfValuesThatItReads)
{
  constexpr int writers = 40;
  const Folder folder;
  const Volume<float> volume = waves({9, 9, 8 * writers + 1});
  onRanks(writers,
          [&](Ranks& ranks)
          {
            IndexBuilder builder(folder / "a", {{Structure::Auto, 8}}, &ranks);
            builder.addStep(volume.step());
            builder.commit();
            ranks.barrier();
          });
  const auto openFiles = [] { return std::distance(fs::directory_iterator("/proc/self/fd"), {}); };
  const auto before = openFiles();
  Store store(folder / "a", Store::Opening::OnDemand);
  EXPECT_EQ(store.manifest().files.size(), writers + 1U);
  EXPECT_EQ(openFiles(), before + 1);
  const std::vector<MetaCellId> ids{17, 18};
  const FetchedRange read =
      Fetch(store, 0, store.grid({}), {channelToFetch(store, {})}, ids).read(0, 2);
  EXPECT_EQ(*read.metaCells[0].channels[0].at<float>({1, 2, 8 * 17 + 3}),
            (volume[{1, 2, 8 * 17 + 3}]));
  EXPECT_LE(openFiles(), before + 4);
}

} // namespace
} // namespace isoindex::test
