#include "Index/Search/SearchStructure.h"

#include "Index/Search/IntervalTree.h"
#include "Index/Search/Ptot.h"
#include "Index/Search/TimeTree.h"
#include "Index/Store/ManifestNames.h"

namespace isoindex
{
namespace
{

class IntervalTreeSearch final : public SearchStructure
{
public:
  using SearchStructure::SearchStructure;

private:
  SearchResult search(const ChannelId& channel, const IntervalQuery& query) override
  {
    PageReader tree = store().pages(store().channel(channel).search.tree);
    SearchResult result{query.isCrossing() ? stabIntervalTree(tree, query.range().low)
                                           : meetIntervalTree(tree, query.range())};
    result.bytesRead = tree.pagesRead() * pageSize;
    return result;
  }
};

class TimeTreeSearch final : public SearchStructure
{
public:
  using SearchStructure::SearchStructure;

  bool isExact() const override { return false; }

private:
  SearchResult search(const ChannelId& channel, const IntervalQuery& query) override
  {
    const SearchPages pages = store().channel(channel).search;
    return {searchTimeTree(nodes(), store().file(pages.tree.file), pages.tree, pages.slot, query)};
  }
};

class TbonSearch final : public SearchStructure
{
public:
  using SearchStructure::SearchStructure;

  std::optional<ActiveOctree> activeOctree(const ChannelId& channel, double isovalue) override
  {
    return tbonOf(channel).search(IntervalQuery::crossing(isovalue));
  }

private:
  SearchResult search(const ChannelId& channel, const IntervalQuery& query) override
  {
    return {tbonOf(channel).search(query).metaCells()};
  }
};

class PtotSearch final : public SearchStructure
{
public:
  using SearchStructure::SearchStructure;

  std::optional<ActiveOctree> activeOctree(const ChannelId& channel, double isovalue) override
  {
    return activeIn(channel, isovalue);
  }

private:
  /// A version serves one isovalue, so a range query uses the skeleton instead.
  SearchResult search(const ChannelId& channel, const IntervalQuery& query) override
  {
    return {
        (query.isCrossing() ? activeIn(channel, query.range().low) : tbonOf(channel).search(query))
            .metaCells()};
  }

  ActiveOctree activeIn(const ChannelId& channel, double isovalue)
  {
    constexpr std::size_t mostVersions = 1024;
    const SearchPages pages = store().channel(channel).search;
    const std::pair key(pages.tree, std::bit_cast<std::uint64_t>(isovalue));
    if (versions_.size() == mostVersions && !versions_.contains(key))
      versions_.clear();
    return versions_.try_emplace(key, nodes(), store().file(pages.tree.file), pages.tree, isovalue)
        .first->second.activeOctree(pages.slot);
  }

  /// The versions in use, by tree and isovalue.
  std::map<std::pair<PageRegion, std::uint64_t>, PtotVersion> versions_;
};

} // namespace

const char* SearchStructure::name() const
{
  return structureNames.at(static_cast<std::size_t>(store_.manifest().settings.structure));
}

SearchResult SearchStructure::find(const ChannelId& channel, const IntervalQuery& query)
{
  const std::uint64_t before = nodes_.pagesRead();
  SearchResult result = store_.reading(store_.field(channel).name, channel.step,
                                       [&] { return search(channel, query); });
  result.bytesRead += (nodes_.pagesRead() - before) * pageSize;
  std::vector<MetaCellId>& ids = result.metaCells;
  if (!std::ranges::is_sorted(ids))
    std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return result;
}

std::optional<ActiveOctree> SearchStructure::activeOctree(const ChannelId& /*channel*/,
                                                          double /*isovalue*/)
{
  return std::nullopt;
}

Tbon SearchStructure::tbonOf(const ChannelId& channel)
{
  const PageRegion shape = store_.grid(channel).octree;
  const PageRegion extremes = store_.channel(channel).search.extremes;
  return {nodes_, store_.file(shape.file), shape, store_.file(extremes.file), extremes};
}

std::optional<Tbon> SearchStructure::skeleton(const ChannelId& channel)
{
  if (store_.channel(channel).search.extremes.count == 0)
    return std::nullopt;
  return tbonOf(channel);
}

std::unique_ptr<SearchStructure> openSearchStructure(const Store& store)
{
  switch (store.manifest().settings.structure)
  {
  case Structure::TimeTree:
    return std::make_unique<TimeTreeSearch>(store);
  case Structure::Tbon:
    return std::make_unique<TbonSearch>(store);
  case Structure::Ptot:
    return std::make_unique<PtotSearch>(store);
  default:
    return std::make_unique<IntervalTreeSearch>(store);
  }
}

} // namespace isoindex
