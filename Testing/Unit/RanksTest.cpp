// What a rank sends and opens on a large cluster, counted with a thread for each rank.
#include "Index/Store/Fetch.h"
#include "Testing/Unit/Support.h"
#include "Testing/Unit/ThreadRanks.h"

namespace isoindex::test
{
namespace
{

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
