// The interface of all search structures. They work on value ranges and ids, and know no geometry.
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

/// Not thread-safe.
class SearchStructure
{
public:
  /// The size of a structure's cache of nodes, which is separate from the cache of meta-cells.
  static constexpr std::size_t nodeCacheBytes = std::size_t{16} << 20;

  /// The store must outlive it.
  explicit SearchStructure(const Store& store) : store_(store) {}
  SearchStructure(const SearchStructure&) = delete;
  SearchStructure& operator=(const SearchStructure&) = delete;
  virtual ~SearchStructure() = default;

  const char* name() const;

  /// Returns the meta-cells that have a matching meta-interval. A structure that is not exact may
  /// return others too. Throws Error.
  SearchResult find(const ChannelId& channel, const IntervalQuery& query);
  virtual bool isExact() const { return true; }

  /// For view-dependent filtering. Only structures with an octree return a value. These throw
  /// CorruptData.
  virtual std::optional<ActiveOctree> activeOctree(const ChannelId& channel, double isovalue);
  std::optional<Tbon> skeleton(const ChannelId& channel);

protected:
  /// The result may be unsorted and have duplicates. Its `bytesRead` excludes reads through
  /// `nodes()`.
  virtual SearchResult search(const ChannelId& channel, const IntervalQuery& query) = 0;

  const Store& store() const { return store_; }
  PageCache& nodes() { return nodes_; }

  /// Throws CorruptData if the channel has none.
  Tbon tbonOf(const ChannelId& channel);

private:
  const Store& store_;
  PageCache nodes_{nodeCacheBytes};
};

/// The structure that the index was built with.
std::unique_ptr<SearchStructure> openSearchStructure(const Store& store);

} // namespace isoindex
