// The questions that every search structure answers. None of them knows about cell geometry.
#pragma once

#include "Index/Search/Tbon.h"
#include "Index/Store/Store.h"

#include <memory>

namespace isoindex
{

struct SearchResult
{
  std::vector<MetaCellId> metaCells; ///< Ascending, each once.
  std::uint64_t bytesRead = 0;
};

/// For one thread at a time.
class SearchStructure
{
public:
  /// The most that a structure keeps of its nodes, beside the cache of meta-cells.
  static constexpr std::size_t nodeCacheBytes = std::size_t{16} << 20;

  /// The store must outlive it.
  explicit SearchStructure(const Store& store) : store_(store) {}
  SearchStructure(const SearchStructure&) = delete;
  SearchStructure& operator=(const SearchStructure&) = delete;
  virtual ~SearchStructure() = default;

  const char* name() const;

  /// The meta-cells that have a wanted meta-interval and, unless it is exact, more. Throws Error.
  SearchResult find(const ChannelId& channel, const IntervalQuery& query);
  virtual bool isExact() const { return true; }

  /// For a view to walk, from the structures that have an octree. These throw Damage.
  virtual std::optional<ActiveOctree> activeOctree(const ChannelId& channel, double isovalue);
  std::optional<Tbon> skeleton(const ChannelId& channel);

protected:
  /// In any order, and maybe twice. It counts only the bytes that did not go through `nodes`.
  virtual SearchResult search(const ChannelId& channel, const IntervalQuery& query) = 0;

  const Store& store() const { return store_; }
  PageCache& nodes() { return nodes_; }

  /// Throws Damage if the channel has none.
  Tbon tbonOf(const ChannelId& channel);

private:
  const Store& store_;
  PageCache nodes_{nodeCacheBytes};
};

/// The structure that the index was built with.
std::unique_ptr<SearchStructure> openSearchStructure(const Store& store);

} // namespace isoindex
