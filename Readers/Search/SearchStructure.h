// The questions that every search structure answers. None of them knows about cell geometry.
#pragma once

#include "Readers/Store/BlockTable.h"
#include "Readers/Store/Store.h"

#include <memory>

namespace isoindex
{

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

  /// At least the meta-cells that have a cell with a value below the isovalue and one that is not.
  /// Throws Error.
  virtual SearchResult find(const ChannelId& channel, double isovalue) = 0;

  /// At least the meta-cells that have a cell whose range meets this one. Throws Error.
  virtual SearchResult findMeeting(const ChannelId& channel, const ValueRange& range) = 0;
};

/// The structure that the index was built with. The store must outlive it.
std::unique_ptr<SearchStructure> openSearchStructure(const Store& store);

} // namespace isoindex
