#include "Readers/Search/SearchStructure.h"

#include "Readers/Search/IntervalTree.h"

namespace isoindex
{
namespace
{

/// One tree for each channel.
class IntervalTrees final : public SearchStructure
{
public:
  explicit IntervalTrees(const Store& store) : store_(store) {}

  const char* name() const override { return "IntervalTree"; }

  SearchResult find(const ChannelId& channel, double isovalue) override
  {
    return search(channel, [&](PageReader& tree) { return stabIntervalTree(tree, isovalue); });
  }

  SearchResult findMeeting(const ChannelId& channel, const ValueRange& range) override
  {
    return search(channel, [&](PageReader& tree) { return meetIntervalTree(tree, range); });
  }

private:
  template <typename Query>
  SearchResult search(const ChannelId& channel, Query query) const
  {
    const Manifest& manifest = store_.manifest();
    return store_.reading(manifest.field(channel).name, channel.step,
                          [&]
                          {
                            PageReader tree = store_.pages(manifest.channel(channel).search);
                            SearchResult result{query(tree)};
                            result.bytesRead = tree.pagesRead() * pageSize;
                            return result;
                          });
  }

  const Store& store_;
};

} // namespace

std::unique_ptr<SearchStructure> openSearchStructure(const Store& store)
{
  return std::make_unique<IntervalTrees>(store);
}

} // namespace isoindex
