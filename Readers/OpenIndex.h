// What the reader hands to the filters.
#pragma once

#include "Readers/Search/SearchStructure.h"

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
};

} // namespace isoindex
