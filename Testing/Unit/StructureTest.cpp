// The four search structures over time against brute force, and their bounds on reads and space.
#include "Index/Search/Ptot.h"
#include "Index/Search/SearchStructure.h"
#include "Index/Store/Fetch.h"
#include "Index/Store/Verify.h"
#include "Testing/Unit/Tetrahedra.h"

#include <set>

namespace isoindex::test
{
namespace
{

using Ids = std::vector<MetaCellId>;
using Steps = std::vector<Volume<float>>;

constexpr std::array structures{Structure::IntervalTree, Structure::TimeTree, Structure::Tbon,
                                Structure::Ptot};

template <typename Data>
void buildSteps(const fs::path& path, const std::vector<Data>& steps, const BuildOptions& options)
{
  IndexBuilder builder(path, options);
  for (const Data& step : steps)
    builder.addStep(step.step());
  builder.commit();
}

/// The ranges that make up each meta-cell, by id.
using Ranges = std::vector<std::vector<ValueRange>>;

Ranges rangesOf(const Volume<float>& volume, std::int64_t side)
{
  const BrickGrid bricks(volume.box.end, {side, side, side});
  Ranges ranges(product(bricks.counts()), {ValueRange()});
  for (MetaCellId id = 0; id < ranges.size(); ++id)
    forEachIndex(bricks.corners(metaCellPosition(bricks.counts(), id)),
                 [&](const Index3& at) {
                   ranges[id][0].include({volume[at], volume[at]});
                 });
  return ranges;
}

/// Each cell's, from the blocks of a mesh.
Ranges rangesOf(Store& store, std::size_t step)
{
  const Grid& grid = store.grid({step});
  Ids ids(grid.metaCellCount());
  std::iota(ids.begin(), ids.end(), 0);
  Fetch fetch(store, step, grid,
              {channelToFetch(store, {step}),
               geometryChannels(store.manifest(), store.step(step)->parts[0])[0]},
              ids);
  const FetchedRange all = fetch.read(0, ids.size());
  Ranges ranges(ids.size());
  for (const auto& [place, sizes, channels, tiles, decoders] : all.metaCells)
  {
    const auto* words =
        channels[1].at<std::uint16_t>({}) + MetaCellSizes::wordsPerPoint * sizes.points;
    const ArrayView values = channels[0].row({});
    std::vector<ValueRange>& own = ranges[place.id];
    forEachCell(cellsOfTopology(sizes, words), sizes.points,
                [&](std::int64_t, const CellShape& shape, const auto* nodes)
                {
                  ValueRange& range = own.emplace_back();
                  for (const auto node : std::span(nodes, shape.points))
                    range.include({values.real(node), values.real(node)});
                });
  }
  return ranges;
}

template <typename Test>
Ids having(const Ranges& ranges, Test test)
{
  Ids ids;
  for (MetaCellId id = 0; id < ranges.size(); ++id)
    if (std::ranges::any_of(ranges[id], test))
      ids.push_back(id);
  return ids;
}

/// At the isovalue, and over the range from there to `upTo`.
bool findsRightly(SearchStructure& search, std::size_t step, const Ranges& ranges, double isovalue,
                  double upTo)
{
  const auto agrees = [&](const IntervalQuery& query, const Ids& expected)
  {
    const Ids found = search.find({step}, query).metaCells;
    return search.isExact() ? found == expected : std::ranges::includes(found, expected);
  };
  return agrees(IntervalQuery::crossing(isovalue),
                having(ranges, [&](const ValueRange& range)
                       { return range.low < isovalue && isovalue <= range.high; })) &&
         agrees(IntervalQuery::meeting({isovalue, upTo}), having(ranges,
                                                                 [&](const ValueRange& range) {
                                                                   return range.low <= range.high &&
                                                                          range.low <= upTo &&
                                                                          isovalue <= range.high;
                                                                 }));
}

/// Plays forwards, jumps, and plays backwards, at samples and between them.
void checkAllSteps(const Store& store, const std::vector<Ranges>& steps, std::mt19937_64& random)
{
  const auto search = openSearchStructure(store);
  std::vector<double> isovalues{-infinity, 0, 2, 2.5, infinity};
  while (isovalues.size() < 9)
    isovalues.push_back(static_cast<double>(random() % 41) / 4);
  for (const double isovalue : isovalues)
    for (std::size_t turn = 0; turn < steps.size() + 8; ++turn)
    {
      const std::size_t step = turn < steps.size() ? turn : random() % steps.size();
      RC_ASSERT(findsRightly(*search, step, steps[step], isovalue,
                             isovalue + static_cast<double>(random() % 3)));
    }
}

/// Few values with many ties, a constant, one with holes, or a smooth drift.
Steps makeSteps(const Index3& size, std::size_t count, std::mt19937_64& random)
{
  Steps steps;
  const std::uint64_t usual = random() % 4;
  while (steps.size() < count)
  {
    const std::uint64_t kind = random() % 8 == 0 ? random() % 4 : usual;
    const double drift = 0.03 * static_cast<double>(steps.size());
    steps.emplace_back(
        size,
        [&](const Index3& at) -> double
        {
          const auto dice = static_cast<double>(random() % 6);
          const std::array kinds{
              dice, 2.0,
              at[0] % 9 < 4        ? std::nan("")
              : random() % 50 == 0 ? -infinity
                                   : dice,
              5 + 5 * std::sin(0.2 * static_cast<double>(at[0] + at[1] - at[2]) + drift)};
          return kinds[kind];
        });
  }
  return steps;
}

BuildOptions pickOptions(Structure structure, std::int64_t side)
{
  BuildOptions options{{structure, side},
                       pick(0, 1) == 0 ? std::size_t{400000} : std::size_t{1} << 28};
  options.settings.collapseThreshold = static_cast<double>(pick(-1, 3));
  options.settings.subdivisionThreshold = pick(0, 1) == 0 ? pick(1, 8) : pick(9, 100);
  return options;
}

void checkGrid(const Index3& size, std::int64_t side, std::size_t count)
{
  auto random = pickRandom();
  const Steps steps = makeSteps(size, count, random);
  std::vector<Ranges> ranges;
  for (const Volume<float>& step : steps)
    ranges.push_back(rangesOf(step, side));
  for (const Structure structure : structures)
  {
    const Folder folder;
    buildSteps(folder / "a", steps, pickOptions(structure, side));
    checkAllSteps(Store(folder / "a"), ranges, random);
  }
}

/// These properties build many indexes each, so they take fewer cases.
template <typename Property>
void checkCases(int count, Property property)
{
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  params.maxSuccess = count;
  params.disableShrinking = true;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), params);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

TEST(Structures, FindWhatBruteForceFindsOnGrids)
{
  checkCases(25,
             []
             {
               checkGrid({pick(1, 30), pick(1, 12), pick(1, 9)}, pick(1, 3),
                         pick(0, 2) == 0 ? 1 : pick(2, 20));
             });
}

TEST(Structures, FindWhatBruteForceFindsOverAThousandSteps)
{
  checkCases(2, [] { checkGrid({pick(2, 9), 4, 3}, 1, scaled(1000)); });
}

TEST(Structures, FindWhatBruteForceFindsOnMeshesWithGaps)
{
  checkCases(20,
             []
             {
               auto random = pickRandom();
               Tetrahedra mesh({pick(2, 16), pick(2, 8), pick(2, 6)}, random);
               std::erase_if(mesh.cells, [&](const auto& cell)
                             { return std::llround(mesh.points[cell[0]][0]) % 2 == 1; });
               std::vector steps(pick(1, 6), mesh);
               for (Tetrahedra& step : steps)
                 for (std::size_t point = 0; point < mesh.points.size(); ++point)
                   step.values[point] = static_cast<float>(
                       std::llround(mesh.points[point][0]) / 2 % 3 * 4 + random() % 3);
               for (const Structure structure : structures)
               {
                 const Folder folder;
                 buildSteps(folder / "a", steps, pickOptions(structure, pick(1, 6)));
                 Store store(folder / "a");
                 std::vector<Ranges> ranges;
                 while (ranges.size() < steps.size())
                   ranges.push_back(rangesOf(store, ranges.size()));
                 checkAllSteps(store, ranges, random);
               }
             });
}

Steps moving(const Index3& size, std::size_t count, double speed)
{
  Steps steps;
  while (steps.size() < count)
    steps.push_back(waves(size, speed * static_cast<double>(steps.size())));
  return steps;
}

TEST(TimeTree, CollapsesNothingAtZeroAndAllWithinTheThreshold)
{
  const Folder folder;
  for (const auto& [threshold, kept] : {std::pair(0.0, 64 * 24), std::pair(1.0, 64)})
  {
    BuildOptions options{{Structure::TimeTree, 2}};
    options.settings.collapseThreshold = threshold;
    buildSteps(folder / "a", moving({9, 9, 9}, 24, 0.01), options);
    const SearchTotals totals = Store(folder / "a").manifest().totals;
    EXPECT_EQ(totals.metaIntervals, 64 * 24);
    EXPECT_EQ(totals.storedIntervals, kept);
  }
}

/// Path copying would take as many more nodes as the tree is deep.
TEST(Ptot, SpaceGrowsLinearlyWithIntervals)
{
  const auto recordsPerInterval = [](std::int64_t side, std::size_t count)
  {
    const Folder folder;
    std::mt19937 random(1);
    Steps steps;
    while (steps.size() < count)
      steps.emplace_back(Index3{side + 1, side + 1, side + 1},
                         [&](const Index3&) { return random(); });
    buildSteps(folder / "a", steps, {{Structure::Ptot, 1}});
    const Store store(folder / "a");
    return static_cast<double>(store.channel({}).search.tree.count * recordsPerPage<PtotField>) /
           static_cast<double>(store.manifest().totals.metaIntervals);
  };
  const double small = recordsPerInterval(8, 4);
  EXPECT_LT(small, 6);
  EXPECT_LT(recordsPerInterval(8 + scaled(40), 4), 1.05 * small);
  EXPECT_LT(recordsPerInterval(8, scaled(400)), 1.05 * small);
}

TEST(Ptot, PlaysOneIsovalueByItsLinksAfterOneSearch)
{
  const Folder folder;
  Steps steps = moving({9, 9, 9}, 40, 0.2);
  for (const std::size_t empty : {0, 7, 8, 9, 20, 39})
    std::ranges::fill(steps[empty].samples, 9.0F);
  buildSteps(folder / "a", steps, {{Structure::Ptot, 2}});
  const Store store(folder / "a");
  const PageRegion tree = store.channel({}).search.tree;
  PageCache cache(1 << 20);
  PtotVersion version(cache, store.file(tree.file), tree, 0.25);
  for (std::size_t slot = 0; slot < steps.size(); ++slot)
  {
    Ids found = version.activeOctree(slot).metaCells();
    std::ranges::sort(found);
    EXPECT_EQ(found, having(rangesOf(steps[slot], 2), [](const ValueRange& range)
                            { return range.low < 0.25 && 0.25 <= range.high; }));
  }
  EXPECT_EQ(version.searches(), 1);
}

TEST(Ptot, ExposesACompactActiveOctreeAndASkeletonWithTheRangesOfItsOctants)
{
  const Folder folder;
  const Steps steps = moving({22, 13, 10}, 3, 1);
  buildSteps(folder / "a", steps, {{Structure::Ptot, 2}});
  const Store store(folder / "a");
  const Index3 counts = store.grid({}).bricks().counts();
  const auto search = openSearchStructure(store);

  const ActiveOctree active = search->activeOctree({1}, 0.25).value_or(ActiveOctree());
  ASSERT_GT(active.nodes.size(), 50);
  for (const ActiveOctree::Node& node : active.nodes)
  {
    EXPECT_EQ(node.children < 2, node.metaCell.has_value());
    for (const auto& child : std::span(active.nodes).subspan(node.firstChild, node.children))
    {
      const Octant own = child.metaCell
                             ? Octant{Octant::keyOf(metaCellPosition(counts, *child.metaCell))}
                             : child.octant;
      EXPECT_TRUE(node.octant.positions().contains(own.positions()));
    }
  }

  std::optional<Tbon> skeleton = search->skeleton({1});
  if (!skeleton)
    FAIL();
  for (std::uint64_t number = 0; number < Tbon::nodeCount(skeleton->node(Tbon::root)); ++number)
  {
    const auto [begin, end] = skeleton->node(number).octant().positions();
    const Box samples{{2 * begin[0], 2 * begin[1], 2 * begin[2]},
                      {2 * end[0], 2 * end[1], 2 * end[2]}};
    ValueRange range;
    forEachIndex(samples.grown(0, 1, steps[1].box),
                 [&](const Index3& at) {
                   range.include({steps[1][at], steps[1][at]});
                 });
    EXPECT_EQ(skeleton->range(number), range);
  }
}

TEST(Tbon, SubdividesAMeshDownToTheThreshold)
{
  const Folder folder;
  std::mt19937_64 random(1);
  const Tetrahedra mesh({12, 12, 12}, random);
  for (const std::int64_t threshold : {1, 8, 100})
  {
    BuildOptions options{{Structure::Tbon, 2}};
    options.settings.subdivisionThreshold = threshold;
    build(folder / "a", mesh, options);
    const Store store(folder / "a");
    PageCache cache(1 << 20);
    Records<TbonNode> nodes(cache, store.file(1), store.grid({}).octree);
    std::uint32_t mostInALeaf = 0;
    for (std::uint64_t number = 0; number < Tbon::nodeCount(nodes[0]); ++number)
      if (const TbonNode node = nodes[number]; node.level > 0 || threshold > 1)
        mostInALeaf = std::max(
            mostInALeaf, node.children > 0 && nodes[node.first].children == 0 ? node.children : 0);
    EXPECT_LE(mostInALeaf, threshold);
    EXPECT_GE(mostInALeaf, threshold / 8);
  }
}

/// Only the way down a tree over the steps may add pages: at most two for each of its levels.
TEST(Structures, ReadNoMoreWithMoreSteps)
{
  for (const Structure structure : structures)
  {
    std::vector<std::uint64_t> bytes;
    for (const std::size_t count : {8, scaled(512)})
    {
      const Folder folder;
      buildSteps(folder / "a", moving({13, 9, 9}, count, 1), {{structure, 1}});
      const Store store(folder / "a");
      bytes.push_back(
          openSearchStructure(store)->find({5}, IntervalQuery::crossing(0.25)).bytesRead);
    }
    const bool spansSteps = structure == Structure::TimeTree || structure == Structure::Ptot;
    EXPECT_LE(bytes[1], bytes[0] + (spansSteps ? 2 * 6 * pageSize : 0))
        << static_cast<int>(structure);
  }
}

TEST(Append, GoesOnFromTheLastCheckpointOfABuildThatEndedAnywhere)
{
  const Steps steps = moving({9, 9, 9}, 6, 0.5);
  for (const Structure structure : structures)
  {
    const Folder folder;
    buildSteps(folder / "a", Steps(steps.begin(), steps.begin() + 2), {{structure, 2}});
    const auto before = contentsOf(folder / "a");
    {
      IndexBuilder killed(folder / "a", {{}, 1 << 20, true});
      for (const std::size_t step : {2, 3, 5})
      {
        killed.addStep(steps[step].step());
        if (step < 5)
          killed.checkpoint();
      }
      fs::copy(folder / "a", folder / "killed");
    }
    for (const char* name : {"a", "killed"})
    {
      EXPECT_EQ(Store(folder / name).manifest().steps.size(), 2);
      EXPECT_EQ(IndexBuilder(folder / name, {{}, 1 << 20, true}).manifest().steps.size(), 4);
      buildSteps(folder / name, Steps(steps.begin() + 4, steps.end()), {{}, 1 << 20, true});

      const auto after = contentsOf(folder / name);
      ASSERT_EQ(after.size(), before.size());
      for (const auto& [file, content] : before)
        EXPECT_TRUE(file == "manifest.json" || after.at(file).starts_with(content));
      EXPECT_TRUE(verifyIndex(folder / name).empty());
      const Store store(folder / name);
      const auto search = openSearchStructure(store);
      for (std::size_t step = 0; step < steps.size(); ++step)
        EXPECT_TRUE(findsRightly(*search, step, rangesOf(steps[step], 2), 0.25, 0.5));
    }
  }
}

TEST(Append, DoesNotCutOffWhatACopyOfHardLinksHasAdded)
{
  const Folder folder;
  const Steps steps = moving({9, 9, 9}, 2, 0.5);
  buildSteps(folder / "a", steps, {});
  fs::copy(folder / "a", folder / "b",
           fs::copy_options::create_hard_links | fs::copy_options::recursive);
  buildSteps(folder / "a", steps, {{}, 1 << 20, true});
  EXPECT_THROW(buildSteps(folder / "b", steps, {{}, 1 << 20, true}), Error);
  EXPECT_TRUE(verifyIndex(folder / "a").empty());
  EXPECT_TRUE(verifyIndex(folder / "b").empty());
}

} // namespace
} // namespace isoindex::test
