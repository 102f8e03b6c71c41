// What the reader hands to the filters.
#pragma once

#include "Readers/Search/SearchStructure.h"
#include "Readers/Store/Prefetcher.h"

namespace isoindex
{

struct OpenIndex
{
  explicit OpenIndex(const std::filesystem::path& path)
      : store(path), search(openSearchStructure(store))
  {
  }

  Store store;
  std::unique_ptr<SearchStructure> search;
  bool prefetches = false;
  Prefetcher prefetcher; ///< Its jobs use the store and the search, so it ends first.
};

} // namespace isoindex
