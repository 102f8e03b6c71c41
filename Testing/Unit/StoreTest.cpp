// What goes into an index comes out again, bit for bit, and damage is noticed.
#include "Index/Search/SearchStructure.h"
#include "Index/Store/Fetch.h"
#include "Index/Store/JsonText.h"
#include "Index/Store/ManifestJson.h"
#include "Index/Store/Verify.h"
#include "Testing/Unit/Tetrahedra.h"

#include <numeric>

namespace isoindex::test
{
namespace
{

FetchedRange fetchAll(Store& store)
{
  const Manifest& manifest = store.manifest();
  std::vector<MetaCellId> ids(manifest.grids[0].metaCellCount());
  std::iota(ids.begin(), ids.end(), 0);
  Fetch fetch(store, 0, manifest.grids[0], {channelToFetch(store, {})}, ids);
  return fetch.read(0, ids.size());
}

template <typename T>
void checkRoundTrip(const Volume<T>& volume, const BuildOptions& options, double isovalue)
{
  const Folder folder;
  build(folder / "a", volume, options);
  Store store(folder / "a");
  const BrickGrid bricks = store.manifest().grids[0].bricks();
  const FetchedRange range = fetchAll(store);
  RC_ASSERT(std::ssize(range.metaCells) == product(bricks.counts()));

  std::vector<MetaCellId> active;
  for (const FetchedMetaCell& metaCell : range.metaCells)
  {
    bool same = true;
    bool below = false;
    bool inside = false;
    forEachIndex(bricks.corners(metaCell.place.position),
                 [&](const Index3& at)
                 {
                   using Bytes = std::array<char, sizeof(T)>;
                   same &= std::bit_cast<Bytes>(*metaCell.channels[0].at<T>(at)) ==
                           std::bit_cast<Bytes>(volume[at]);
                   below |= static_cast<long double>(volume[at]) < isovalue;
                   inside |= static_cast<long double>(volume[at]) >= isovalue;
                 });
    RC_ASSERT(same);
    if (below && inside)
      active.push_back(metaCell.place.id);
  }
  std::ranges::sort(active);
  RC_ASSERT(openSearchStructure(store)->find({}, IntervalQuery::crossing(isovalue)).metaCells ==
            active);
}

RC_GTEST_PROP(Store, GivesBackEveryBitAndFindsExactlyTheActiveMetaCells, ())
{
  const Index3 size{pick(1, 40), pick(1, 20), pick(1, 20)};
  const BuildOptions options{{Structure::Auto, pick(1, 20), static_cast<Compression>(pick(0, 3))},
                             static_cast<std::size_t>(pick(10000, 200000))};
  const std::uint64_t varying = (std::uint64_t{1} << pick(0, 63)) - 1;
  auto random = pickRandom();
  withScalarType(static_cast<ScalarType>(pick(0, 9)),
                 [&]<typename T>(T)
                 {
                   const std::uint64_t base = random();
                   const Volume<T> volume(size,
                                          [&](const Index3& at)
                                          {
                                            const std::uint64_t bits =
                                                base ^ (at[0] < 20 ? random() & varying : 0);
                                            T value;
                                            std::memcpy(&value, &bits, sizeof(T));
                                            return value;
                                          });
                   checkRoundTrip(volume, options, static_cast<double>(volume.samples[0]));
                 });
}

TEST(Store, ConstantMetaCellsCostNoBlock)
{
  const Folder folder;
  build(folder / "a", Volume<float>({60, 60, 60}, [](const Index3&) { return 7; }));
  EXPECT_EQ(Store(folder / "a").manifest().files.at(0).size, 0);
}

template <typename Data>
void checkThatVerifyNoticesFlippedBits(const Data& data, Structure structure)
{
  const Folder folder;
  build(folder / "a", data, {{structure}});
  ASSERT_TRUE(verifyIndex(folder / "a").empty());
  for (const auto& [name, content] : contentsOf(folder / "a"))
  {
    for (std::size_t at = 0; at < content.size(); at += name == "manifest.json" ? 1 : 61)
    {
      std::string spoilt = content;
      spoilt[at] ^= 0x40;
      writeFile(folder / "a" / name, spoilt);
      std::string finding;
      try
      {
        finding = verifyIndex(folder / "a").at(0);
      }
      catch (const Error& error)
      {
        finding = error.what();
      }
      ASSERT_TRUE(finding.starts_with((folder / "a").string())) << name << " at " << at;
    }
    writeFile(folder / "a" / name, content);
  }
}

TEST(Store, VerifyNoticesAFlippedBitAnywhereInAnImage)
{
  checkThatVerifyNoticesFlippedBits(waves({20, 20, 20}), Structure::IntervalTree);
  checkThatVerifyNoticesFlippedBits(waves({5, 5, 5}), Structure::TimeTree);
}

TEST(Store, VerifyNoticesAFlippedBitAnywhereInAMesh)
{
  std::mt19937_64 random(1);
  checkThatVerifyNoticesFlippedBits(Tetrahedra({6, 6, 6}, random), Structure::Ptot);
}

/// Someone who edits a manifest can mend its checksum, so the numbers are checked on their own.
TEST(Manifest, RefusesNumbersThatDoNotFitTheFiles)
{
  const Folder folder;
  build(folder / "a", waves({20, 20, 20}));
  const auto changed = [&](const char* pointer, const Json& value)
  {
    Json json = parseJson(readFile(folder / "a" / "manifest.json"));
    json.erase("checksum");
    json[Json::json_pointer(pointer)] = value;
    const std::string checksum = contentChecksum(json);
    json["checksum"] = checksum;
    return manifestFromJson(json.dump(4));
  };
  EXPECT_EQ(changed("/steps/0/0", 2.5).steps[0].time, 2.5);
  EXPECT_THROW(changed("/files/0/name", "../values"), CorruptData);
  EXPECT_THROW(changed("/grids/0/dimensions/0", "20"), CorruptData);
  EXPECT_THROW(changed("/grids/0/metaCellSize", 0), CorruptData);
  EXPECT_THROW(changed("/steps/0/4", 99), CorruptData);
  EXPECT_THROW(changed("/fields/0/name", Json::array({1e40})), CorruptData);
  EXPECT_THROW(changed("/fields/0/components", 1e9), CorruptData);
  EXPECT_THROW(changed("/version", formatVersion + 1), ForeignManifest);
  EXPECT_THROW(changed("/settings/structure", "Auto"), CorruptData);
  EXPECT_THROW(changed("/steps", Json::array()), CorruptData);
  EXPECT_THROW(manifestFromJson(std::string(100000, '[')), CorruptData);

  const Store store(folder / "a");
  const std::string step = stepToJson(*store.step(0));
  const auto changedStep = [&](const char* pointer, const Json& value)
  {
    Json json = parseJson(step);
    json[Json::json_pointer(pointer)] = value;
    return stepFromJson(json.dump(), store.manifest(), 0);
  };
  EXPECT_EQ(changedStep("/parts/0/bounds/0/1", 7).parts[0].placement.bounds.axes[0].high, 7);
  EXPECT_THROW(changedStep("/parts/0/grid", 1), CorruptData);
  EXPECT_THROW(changedStep("/probe/0", 1e40), CorruptData);
  EXPECT_THROW(changedStep("/parts/0/fields/0/field", -1), CorruptData);
  EXPECT_THROW(changedStep("/parts/0/fields/0/channels/0/table/2", 2), CorruptData);
  EXPECT_THROW(changedStep("/costs/0/component", 1), CorruptData);
  EXPECT_THROW(stepFromJson(step, changed("/grids/0/dimensions/0", 1e6), 0), CorruptData);
  EXPECT_THROW(stepFromJson(step, changed("/fields/0/components", 2), 0), CorruptData);
}

RC_GTEST_PROP(Manifest, KeepsAnyFieldName, (const std::string& name))
{
  RC_ASSERT(textFromJson(parseJson(textToJson(name).dump())) == name);
}

RC_GTEST_PROP(MetaCellOrder, RanksPositionsByTheirMortonCode, ())
{
  const Index3 counts{pick(1, 19), pick(1, 9), pick(1, 9)};
  std::map<std::int64_t, Index3> byCode;
  forEachIndex({{}, counts},
               [&](const Index3& at)
               {
                 std::int64_t code = 0;
                 for (int bit = 0; bit < 15; ++bit)
                   code |= (at[bit % 3] >> (bit / 3) & 1) << bit;
                 byCode[code] = at;
               });
  MetaCellId id = 0;
  for (const auto& [code, position] : byCode)
    RC_ASSERT(metaCellPosition(counts, id++) == position);
}

TEST(BlockCache, ReadiesAsMuchAsTheLastQueryTookWithinItsCapacity)
{
  constexpr std::size_t chunk = (1 << 21) + (1 << 17);
  BlockCache cache;
  std::uint64_t id = 0;
  const auto sparesAfter = [&](int chunks)
  {
    cache.startQuery();
    for (int block = 0; block < 16 * chunks; ++block)
      cache.make({0, id++}, 1 << 17, [](std::byte* out) { *out = std::byte{1}; });
    int spares = 0;
    for (; cache.wantsSpareChunk(); ++spares)
      cache.addSpareChunk();
    return spares;
  };
  cache.setCapacity(8 * chunk);
  EXPECT_EQ(sparesAfter(0), 0);
  EXPECT_EQ(sparesAfter(2), 3);
  EXPECT_EQ(sparesAfter(2), 2);
  EXPECT_EQ(sparesAfter(3), 1);
  EXPECT_EQ(sparesAfter(3), 0);
  EXPECT_EQ(cache.bytesHeld(), 8 * chunk);
}

TEST(BlockCache, DropsTheOldestButNotWhatThisQueryUses)
{
  constexpr std::size_t size = 1 << 20;
  BlockCache cache;
  cache.setCapacity(3 * size + size / 2);
  const auto make = [&](std::uint8_t id) {
    return cache.make({0, id}, size, [&](std::byte* out) { std::memset(out, id, size); });
  };
  const auto holds = [&](std::uint8_t id)
  {
    const Block block = cache.find({0, id});
    return block.samples && block.samples.get()[size - 1] == std::byte{id};
  };
  cache.startQuery();
  make(1);
  const Block inUse = make(2);
  make(3);
  EXPECT_EQ(*make(4).samples, std::byte{4});
  EXPECT_FALSE(holds(4));

  cache.startQuery();
  EXPECT_TRUE(holds(1));
  make(5);
  EXPECT_FALSE(holds(2));
  EXPECT_EQ(*inUse.samples, std::byte{2});
  EXPECT_TRUE(holds(3) && holds(5));
  EXPECT_LE(cache.bytesHeld(), 3 * size + size / 2);
  cache.setCapacity(0);
  EXPECT_EQ(cache.bytesHeld(), 0);
}

TEST(BlockCache, KeepsNoBlockThatFailedToDecode)
{
  BlockCache cache;
  cache.setCapacity(1 << 24);
  EXPECT_THROW(cache.make({0, 1}, 100, [](std::byte*) { throw CorruptData("bad"); }), CorruptData);
  EXPECT_FALSE(cache.find({0, 1}).samples);
}

TEST(PageCache, KeepsTheMostRecentlyUsedWithinItsLimit)
{
  const Folder folder;
  DataFile file(File::createNew(folder / "pages"), 0);
  writeText(PageWriter(file, 0), std::string(3 * pageContent, 'x'));
  PageCache cache(2 * pageSize);
  for (const std::uint64_t page : {0, 1, 0, 2, 0})
    EXPECT_EQ(cache.get(file, page)->front(), std::byte{'x'});
  EXPECT_EQ(cache.pagesRead(), 3);
  EXPECT_EQ(cache.pagesHeld(), 2);
  EXPECT_FALSE(cache.holds(file, 1));
  EXPECT_THROW(cache.get(file, 3), CorruptData);
}

TEST(Transaction, TheOldIndexStaysUntilTheCommit)
{
  const Folder folder;
  build(folder / "a", waves({20, 20, 20}));
  const auto before = contentsOf(folder / "a");
  const Volume<float> next = waves({30, 30, 30});
  for (const bool commit : {false, true})
  {
    EXPECT_TRUE(contentsOf(folder / "a") == before);
    IndexBuilder builder(folder / "a", {});
    builder.addStep(next.step());
    EXPECT_EQ(Store(folder / "a").manifest().grids[0].image.dimensions[0], 20);
    EXPECT_TRUE(verifyIndex(folder / "a").empty());
    if (commit)
      builder.commit();
  }
  EXPECT_EQ(Store(folder / "a").manifest().grids[0].image.dimensions[0], 30);
  EXPECT_EQ(contentsOf(folder / "a").size(), before.size());
}

TEST(Transaction, NoNameHasANumberBeyondAnInt)
{
  const Folder folder;
  for (int attempt = 0; attempt < 100; ++attempt)
  {
    const IndexBuilder builder(folder / "a", {});
    for (const auto& entry : fs::directory_iterator(folder / "a"))
    {
      std::string name = entry.path().filename();
      std::ranges::replace_if(
          name, [](char own) { return own >= '0' && own <= '9'; }, '0');
      EXPECT_EQ(name.find("000000000"), std::string::npos) << entry.path();
    }
  }
}

TEST(Transaction, ASecondWriterIsRefused)
{
  const Folder folder;
  const IndexBuilder first(folder / "a", {});
  const auto before = contentsOf(folder / "a");
  EXPECT_THROW(IndexBuilder(folder / "a", {}), Error);
  EXPECT_EQ(contentsOf(folder / "a"), before);
}

TEST(Transaction, TheNextBuildClearsWhatAKilledOneLeft)
{
  const Folder folder;
  const Volume<float> volume = waves({20, 20, 20});
  {
    IndexBuilder killed(folder / "a", {});
    killed.addStep(volume.step());
    fs::copy(folder / "a", folder / "left");
  }
  EXPECT_THROW(Store(folder / "left"), Error);
  build(folder / "left", volume);
  EXPECT_EQ(contentsOf(folder / "left").size(), 3);
}

TEST(IndexBuilder, RefusesTimesThatDoNotRise)
{
  const Folder folder;
  const Volume<float> volume = waves({5, 5, 5});
  IndexBuilder builder(folder / "a", {});
  builder.addStep(volume.step(1));
  EXPECT_THROW(builder.addStep(volume.step(1)), Error);
  EXPECT_THROW(builder.addStep(volume.step(std::nan(""))), Error);
}

} // namespace
} // namespace isoindex::test
