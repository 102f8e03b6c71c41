// An open index with its search structure and prefetcher, as queries use it.
#pragma once

#include "Index/Query/Common/Prefetcher.h"
#include "Index/Search/SearchStructure.h"
#include "Index/System/AvailableMemory.h"

namespace isoindex
{

struct OpenIndex
{
  OpenIndex(const std::filesystem::path& path, Store::Opening opening)
      : store(path, opening), search(openSearchStructure(store))
  {
  }

  /// Also limits the cache to a quarter of the available memory, whatever `cacheSize` says.
  void startQuery()
  {
    BlockCache& cache = store.cache();
    if (cacheSize > 0)
      cache.setCapacity(
          std::min(cacheSize, (cache.bytesHeld() + availableMemory(ranksOnNode)) / 4));
    cache.startQuery();
  }

  std::size_t cacheSize = 0;
  int ranksOnNode = 1;
  Store store;
  std::unique_ptr<SearchStructure> search;
  bool prefetches = false;
  Prefetcher prefetcher; ///< Declared last, because its jobs use the store and the search.
};

} // namespace isoindex
