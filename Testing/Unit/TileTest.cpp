// Tiled meta-cells: every bit comes back, and the bins that a query skips never change its surface.
#include "Index/Query/Fetch/ActiveMetaCells.h"
#include "Index/Store/Verify.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Grid/FullScan.h"
#include "Testing/Unit/Support.h"

#include <latch>
#include <numeric>

namespace isoindex::test
{
namespace
{

/// Blobs on a plain, so that most bins miss an isovalue. Some have layers that are not finite.
template <typename T>
Volume<T> blobs(const Index3& size, std::mt19937_64& random)
{
  using Limits = std::numeric_limits<T>;
  const std::array<T, 3> odd{Limits::quiet_NaN(), Limits::infinity(), Limits::lowest()};
  const std::size_t kind = random() % 6;
  const auto layer = static_cast<std::int64_t>(random() % 20);
  const double phase = static_cast<double>(random() % 100);
  return {size, [&](const Index3& at)
          {
            const auto [x, y, z] = std::array<double, 3>{1.0 * at[0], 1.0 * at[1], 1.0 * at[2]};
            if (kind < odd.size() && at[1] >= layer && at[1] < layer + 9)
              return odd[kind];
            const double blob =
                std::sin(0.2 * x + phase) * std::cos(0.17 * y) * std::sin(0.23 * z + phase);
            return static_cast<T>(50 + 45 * blob * blob * blob + (random() % 5000 == 0 ? 30 : 0));
          }};
}

std::vector<MetaCellId> allIds(const Grid& grid)
{
  std::vector<MetaCellId> ids(grid.metaCellCount());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

/// Of all meta-cells that are not constant, with only the bins that `needs` accepts.
Surface surfaceOfBins(Store& store, const SurfaceOptions& options, const BinSelection& needs)
{
  const Grid& grid = store.manifest().grids[0];
  std::vector<MetaCellId> ids = allIds(grid);
  PageReader table = store.pages(store.channel({}).table);
  const std::vector<BlockEntry> entries = lookUpRecords<BlockEntry>(table, ids);
  std::erase_if(ids, [&](MetaCellId id) { return entries[id].isConstant(); });
  const ChannelPlan plan{{channelToFetch(store, {})}, true, {}, {}, {}};
  Fetch fetch(store, 0, grid, plan.channels, ids, needs);
  const std::vector active(options.isovalues.size(), ids);
  ActiveBricks bricks(fetch, plan, grid, active);
  return contourBricks(bricks, grid.image, options, voxelCases());
}

/// Each point with its normal, and each triangle by its corners, in no order.
std::multiset<std::string> contentOf(const Surface& surface)
{
  const auto pointAt = [&](std::int64_t id)
  {
    return std::string(static_cast<const char*>(surface.points.at(id, 0)), 12) +
           std::string(static_cast<const char*>(surface.normals.at(id, 0)), 12);
  };
  std::multiset<std::string> content{std::to_string(surface.pointCount)};
  const auto* ids = surface.triangles().connectivity.buffer.as<std::int32_t>();
  for (std::int64_t triangle = 0; triangle < surface.triangles().count; ++triangle, ids += 3)
    content.insert(pointAt(ids[0]) + pointAt(ids[1]) + pointAt(ids[2]));
  return content;
}

/// The caller fills in the isovalues.
template <class T>
SurfaceOptions optionsWithNormals(std::size_t isovalueCount)
{
  return {std::vector<double>(isovalueCount), true, false, false, false, scalarTypeOf<T>(), {}, {}};
}

RC_GTEST_PROP(Tiles, GiveBackEveryBit, ())
{
  const Index3 size{pick(8, 70), pick(8, 30), pick(8, 12)};
  const std::uint64_t varying = ~std::uint64_t{0} >> pick(0, 63);
  const std::uint64_t slope = pick(0, 1) * pick(0, 1 << 20);
  auto random = pickRandom();
  withScalarType(
      static_cast<ScalarType>(pick(0, 9)),
      [&]<typename T>(T)
      {
        const std::uint64_t base = random();
        const std::uint64_t sign = static_cast<std::uint64_t>(pick(0, 1)) << (8 * sizeof(T) - 1);
        const Volume<T> volume(size,
                               [&](const Index3& at)
                               {
                                 const std::uint64_t bits =
                                     base + slope * at[2] * at[2] +
                                     (at[0] < 40 ? random() & (varying | sign) : 0);
                                 T value;
                                 std::memcpy(&value, &bits, sizeof(T));
                                 return value;
                               });
        const Folder folder;
        build(folder / "a", volume,
              {{Structure::Auto, pick(24, 64),
                static_cast<Compression>(std::min<std::int64_t>(pick(0, 6), 3))}});
        Store store(folder / "a");
        const Grid& grid = store.manifest().grids[0];
        RC_ASSERT(grid.isTiled);
        const FetchedRange all = Fetch(store, 0, grid, {channelToFetch(store, {})}, allIds(grid))
                                     .read(0, grid.metaCellCount());
        std::size_t wrong = 0;
        using Bytes = std::array<char, sizeof(T)>;
        for (const FetchedMetaCell& metaCell : all.metaCells)
          forEachIndex(grid.bricks().corners(metaCell.place.position),
                       [&](const Index3& at)
                       {
                         wrong += std::bit_cast<Bytes>(*metaCell.channels[0].at<T>(at)) !=
                                  std::bit_cast<Bytes>(volume[at]);
                       });
        RC_ASSERT(wrong == 0U);
      });
}

RC_GTEST_PROP(Tiles, TheBinsThatIsovaluesCrossGiveTheSurfaceOfAFullScan, ())
{
  const Index3 size{pick(0, 3) > 0 ? pick(8, 50) : 130, pick(8, 36), pick(8, 28)};
  auto random = pickRandom();
  withScalarType(
      static_cast<ScalarType>(pick(0, 9)),
      [&]<typename T>(T)
      {
        const Volume<T> volume = blobs<T>(size, random);
        const Folder folder;
        build(folder / "a", volume, {{Structure::Auto, pick(0, 1) > 0 ? 61 : pick(24, 40)}});
        Store store(folder / "a");
        store.cache().setCapacity(pick(0, 1) << 23);
        GridFields fields;
        fields.values = volume.view();
        // The second query finds what the first left in the cache and in the arrays.
        for (int query = 0; query < 2; ++query)
        {
          SurfaceOptions options = optionsWithNormals<T>(pick(1, 2));
          std::ranges::generate(
              options.isovalues,
              [] { return 50 + static_cast<double>(pick(20, 80) * (2 * pick(0, 1) - 1)) / 2; });
          FullScan scan(size, fields, options.isovalues.size());
          store.cache().startQuery();
          const bool same = contentOf(surfaceOfBins(store, options, {options.isovalues})) ==
                            contentOf(contourBricks(scan, {size}, options, voxelCases()));
          RC_ASSERT(same);
        }
      });
}

TEST(Tiles, VerifyNoticesAFlippedBitInADirectoryOrABin)
{
  const Folder folder;
  build(folder / "a", waves({20, 16, 12}), {{Structure::Auto, 24}});
  const std::string name = Store(folder / "a").manifest().files[0].name;
  const std::string content = readFile(folder / "a" / name);
  for (std::size_t at = 0; at < content.size(); at += 37)
  {
    std::string spoilt = content;
    spoilt[at] ^= 1;
    writeFile(folder / "a" / name, spoilt);
    ASSERT_EQ(verifyIndex(folder / "a").size(), 1U) << at;
  }
}

RC_GTEST_PROP(Rescan, GivesTheBytesOfAFirstScan, ())
{
  const Index3 size{pick(2, 300), pick(2, 24), pick(2, 20)};
  auto random = pickRandom();
  withScalarType(
      static_cast<ScalarType>(pick(0, 9)),
      [&]<typename T>(T)
      {
        const Volume<T> volume = blobs<T>(size, random);
        GridFields fields;
        fields.values = volume.view();
        ScanRanges ranges;
        for (int query = 0; query < 3; ++query)
        {
          SurfaceOptions options = optionsWithNormals<T>(pick(0, 3) > 0 ? 1 : 5);
          std::ranges::generate(
              options.isovalues,
              [] { return pick(0, 9) > 0 ? static_cast<double>(pick(140, 200)) / 2 : 1e300; });
          FullScan first(size, fields, options.isovalues.size());
          FullScan again(size, fields, options.isovalues.size());
          again.useRanges(ranges);
          const bool same = bytesOf(contourBricks(again, {size}, options, voxelCases())) ==
                            bytesOf(contourBricks(first, {size}, options, voxelCases()));
          RC_ASSERT(same);
        }
      });
}

TEST(ReadAhead, RunsSeveralReadsAtOnceWithoutTheirOwner)
{
  constexpr int count = 4;
  std::latch allBegun(count + 1);
  std::vector<std::shared_ptr<PendingRead>> reads;
  ReadAhead readAhead;
  for (int number = 0; number < count; ++number)
    readAhead.start(reads.emplace_back(std::make_shared<PendingRead>(
        [&]
        {
          allBegun.arrive_and_wait();
          throw CorruptData("unreadable");
        })));
  allBegun.arrive_and_wait();
  for (const std::shared_ptr<PendingRead>& read : reads)
    EXPECT_THROW(read->finish(), CorruptData);
}

} // namespace
} // namespace isoindex::test
