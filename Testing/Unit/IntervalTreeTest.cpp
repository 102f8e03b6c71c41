// The interval tree against brute force, and its bounds on reads and space.
#include "Index/Search/IntervalTree.h"
#include "Index/Build/Trees/IntervalTreeBuilder.h"
#include "Testing/Unit/Support.h"

namespace isoindex::test
{
namespace
{

enum class Kind
{
  Short,
  Long,
  AnyLength,
  Nested,
  FewValues,
  Identical
};
constexpr int kindCount = 6;

/// Within [0, 1].
std::vector<MetaInterval> makeIntervals(Kind kind, std::size_t count, std::mt19937_64& random)
{
  const auto unit = [&] { return std::generate_canonical<double, 53>(random); };
  std::vector<MetaInterval> intervals;
  for (MetaCellId id = 0; id < count; ++id)
  {
    double a = unit();
    double b = unit();
    if (kind == Kind::Short)
      b = a + b * (1 - a) * 3 / static_cast<double>(count + 3);
    else if (kind == Kind::AnyLength)
      b = a + (1 - a) * std::pow(1e-7, b);
    else if (kind == Kind::Nested)
      b = 1 - a;
    else if (kind == Kind::FewValues)
      std::tie(a, b) = std::pair(std::round(4 * a) / 4, std::round(4 * b) / 4);
    else if (kind == Kind::Identical)
      std::tie(a, b) = std::pair(0.25, 0.75);
    intervals.push_back({std::min(a, b), std::max(a, b), id});
  }
  return intervals;
}

std::vector<MetaCellId> bruteForce(const std::vector<MetaInterval>& intervals, double isovalue)
{
  std::vector<MetaCellId> ids;
  for (const MetaInterval& interval : intervals)
    if (interval.low < isovalue && isovalue <= interval.high)
      ids.push_back(interval.id);
  return ids;
}

class Tree
{
public:
  Tree(const std::vector<MetaInterval>& intervals, std::size_t memory)
      : file_(File::createNew(folder_ / "pages"), 0)
  {
    ScratchSpace space(File::createNew(folder_ / "scratch"), memory);
    IntervalTreeBuilder builder(space, memory);
    for (const MetaInterval& interval : intervals)
      builder.add(interval);
    region_ = builder.write(PageWriter(file_, 0));
  }

  PageReader pages() const { return {file_, region_}; }

private:
  Folder folder_;
  DataFile file_;
  PageRegion region_;
};

RC_GTEST_PROP(IntervalTree, FindsWhatBruteForceFinds, ())
{
  auto random = pickRandom();
  const auto intervals = makeIntervals(static_cast<Kind>(pick(0, kindCount - 1)),
                                       pick(0, pick(0, 1) == 0 ? 400 : 12000), random);
  const Tree tree(intervals, pick(0, 1) == 0 ? 30000 : 1 << 24);
  std::vector<double> isovalues{-1, 0, 0.25, 0.5, 0.6, 1, 2};
  for (int i = 0; i < 10 && !intervals.empty(); ++i)
  {
    const MetaInterval& interval = intervals[random() % intervals.size()];
    isovalues.insert(isovalues.end(), {interval.low, std::nextafter(interval.low, 2), interval.high,
                                       std::nextafter(interval.high, 2)});
  }
  for (const double isovalue : isovalues)
  {
    PageReader pages = tree.pages();
    RC_ASSERT(bool(stabIntervalTree(pages, isovalue) == bruteForce(intervals, isovalue)));

    const double other = isovalues[random() % isovalues.size()];
    const ValueRange range{std::min(isovalue, other), std::max(isovalue, other)};
    std::vector<MetaCellId> meeting;
    for (const MetaInterval& interval : intervals)
      if (interval.low <= range.high && range.low <= interval.high)
        meeting.push_back(interval.id);
    RC_ASSERT(bool(meetIntervalTree(pages, range) == meeting));
  }
}

TEST(IntervalTree, HoldsInfiniteEndpoints)
{
  std::vector<MetaInterval> intervals;
  for (MetaCellId id = 0; id < 3000; ++id)
    intervals.push_back({id % 3 == 0 ? -infinity : 0, id % 5 == 0 ? infinity : 1, id});
  const Tree tree(intervals, 1 << 20);
  for (const double isovalue : {-infinity, -1e308, 0.0, 1.0, 1e308, infinity, std::nan("")})
  {
    PageReader pages = tree.pages();
    EXPECT_EQ(stabIntervalTree(pages, isovalue), bruteForce(intervals, isovalue)) << isovalue;
  }
}

/// Each level costs its node, and up to two pages for each of the left list, the right list and the
/// window or leaf beyond their answers. A page of answers costs at most four: a multi-list of B/2
/// may straddle two pages. The constants do not grow with N.
TEST(IntervalTree, ReadsLogarithmicPlusOutputPagesAndTakesLinearSpace)
{
  constexpr auto perPage = static_cast<double>(intervalsPerPage);
  std::mt19937_64 random(1);
  for (int kind = 0; kind < kindCount; ++kind)
    for (const double count : {1e3, 2e4, scaled(4e5)})
    {
      SCOPED_TRACE(testing::Message() << "kind " << kind << ", N " << count);
      const Tree tree(makeIntervals(static_cast<Kind>(kind), std::size_t(count), random), 1 << 22);
      EXPECT_LE(tree.pages().pageCount(), 4 * count / perPage + 2);

      const double levels =
          std::ceil(std::log(count / perPage) / std::log(IntervalTreeNode::slabCount));
      for (int step = 0; step <= 64; ++step)
      {
        PageReader pages = tree.pages();
        const auto found = static_cast<double>(stabIntervalTree(pages, step / 64.0).size());
        EXPECT_LE(pages.pagesRead(), 7 * levels + 4 * found / perPage) << "K " << found;
      }
    }
}

RC_GTEST_PROP(ExternalSort, AgreesWithSortingInMemory, ())
{
  const Folder folder;
  const std::size_t memory = pick(1000, 200000);
  ScratchSpace space(File::createNew(folder / "scratch"), memory);
  ExternalSort<std::uint64_t, std::less<>> sort(space, memory);
  auto random = pickRandom();
  for (int round = 0; round < 2; ++round)
  {
    std::vector<std::uint64_t> expected(pick(0, 20000));
    for (std::uint64_t& value : expected)
      sort.add(value = random() % 5000);
    std::ranges::sort(expected);
    std::vector<std::uint64_t> sorted;
    sort.drain([&](std::uint64_t value) { sorted.push_back(value); });
    RC_ASSERT(bool(sorted == expected));
  }
}

} // namespace
} // namespace isoindex::test
