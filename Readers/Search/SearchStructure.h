// The one question that every search structure answers. None of them knows about cell geometry.
#pragma once

#include "Readers/Store/BlockTable.h"
#include "Readers/Store/Store.h"

#include <memory>

namespace isoindex
{

struct SearchQuery
{
  std::size_t field = 0; ///< In the manifest's list. The step must have it.
  int component = 0;
  std::size_t step = 0;
  double isovalue = 0;
};

struct SearchResult
{
  std::vector<MetaCellId> metaCells; ///< Ascending, each once.
  std::uint64_t bytesRead = 0;
};

class SearchStructure
{
public:
  SearchStructure() = default;
  SearchStructure(const SearchStructure&) = delete;
  SearchStructure& operator=(const SearchStructure&) = delete;
  virtual ~SearchStructure() = default;

  virtual const char* name() const = 0;

  /// At least the meta-cells that have a sample below the isovalue and one that is not.
  /// Throws Error.
  virtual SearchResult find(const SearchQuery& query) = 0;
};

/// The structure that the index was built with. The store must outlive it.
std::unique_ptr<SearchStructure> openSearchStructure(const Store& store);

} // namespace isoindex
