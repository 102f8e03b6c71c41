#include "Index/Store/PageCache.h"

namespace isoindex
{

std::shared_ptr<const PageCache::Page> PageCache::get(const DataFile& file, std::uint64_t number)
{
  const Key key{&file, number};
  if (const auto found = byKey_.find(key); found != byKey_.end())
  {
    entries_.splice(entries_.begin(), entries_, found->second);
    return found->second->second;
  }
  const auto page = std::make_shared<Page>();
  file.require(number * pageSize, pageSize);
  file.file().read(number * pageSize, *page);
  file.verifyChecksum(number * pageSize, *page);
  ++pagesRead_;
  if (byKey_.size() == capacity_)
  {
    byKey_.erase(entries_.back().first);
    entries_.pop_back();
  }
  entries_.emplace_front(key, page);
  byKey_.emplace(key, entries_.begin());
  return page;
}

std::shared_ptr<const PageCache::Page>
PageCache::get(const DataFile& file, const PageRegion& region, std::uint64_t number)
{
  if (number >= region.count)
    throw CorruptData("it points to a page that it does not have");
  std::shared_ptr<const Page> page = get(file, region.first + number);
  if (!region.isShared())
    return page;
  const auto own = std::make_shared<Page>(*page);
  region.isolate(*own);
  return own;
}

} // namespace isoindex
