#include "Index/Search/ExactFilter.h"

namespace isoindex
{
namespace
{

void keepByTable(const IntervalQuery& query, PageReader table, SearchResult& found)
{
  std::vector<MetaCellId>& ids = found.metaCells;
  const std::vector<BlockEntry> entries = lookUpRecords<BlockEntry>(table, ids);
  found.bytesRead += table.pagesRead() * pageSize;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < entries.size(); ++i)
    if (query.accepts({entries[i].low, entries[i].high}))
      ids[kept++] = ids[i];
  ids.resize(kept);
}

} // namespace

void keepMatching(const IntervalQuery& query, const Store& store, const ChannelId& channel,
                  SearchResult& found)
{
  store.reading(store.field(channel).name, channel.step,
                [&] { keepByTable(query, store.pages(store.channel(channel).table), found); });
}

} // namespace isoindex
