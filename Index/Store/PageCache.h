// An LRU cache of pages that are read on demand. They are the node bricks of Sutton and Hansen
// 2000, sections 3.3 and 3.5.
#pragma once

#include "Index/Store/Error.h"
#include "Index/Store/Pages.h"

#include <array>
#include <list>
#include <map>
#include <memory>
#include <utility>

namespace isoindex
{

/// Not thread-safe.
class PageCache
{
public:
  using Page = std::array<std::byte, pageSize>;

  explicit PageCache(std::size_t bytes) : capacity_(std::max<std::size_t>(bytes / pageSize, 1)) {}

  /// `number` counts from the start of the file. Throws CorruptData.
  std::shared_ptr<const Page> get(const DataFile& file, std::uint64_t number);

  /// `number` counts from the start of the region. Throws CorruptData.
  std::shared_ptr<const Page> get(const DataFile& file, const PageRegion& region,
                                  std::uint64_t number);

  bool holds(const DataFile& file, std::uint64_t number) const
  {
    return byKey_.contains({&file, number});
  }

  std::size_t pagesHeld() const { return byKey_.size(); }
  std::uint64_t pagesRead() const { return pagesRead_; }

private:
  using Key = std::pair<const DataFile*, std::uint64_t>;
  using Entries = std::list<std::pair<Key, std::shared_ptr<const Page>>>;

  std::size_t capacity_;
  std::uint64_t pagesRead_ = 0;
  Entries entries_; ///< The most recently used first.
  std::map<Key, Entries::iterator> byKey_;
};

/// A region as an array of records, which are read through a cache.
template <typename Record>
class Records
{
public:
  static constexpr std::size_t perPage = recordsPerPage<Record>;

  Records(PageCache& cache, const DataFile& file, const PageRegion& region)
      : cache_(&cache), file_(&file), region_(region)
  {
  }

  /// The number of records, including the zero padding of the last page.
  std::uint64_t capacity() const { return region_.count * perPage; }

  /// Throws CorruptData.
  Record operator[](std::uint64_t index)
  {
    const std::uint64_t number = index / perPage;
    if (!page_ || number != number_)
    {
      page_ = cache_->get(*file_, region_, number);
      number_ = number;
    }
    Record record;
    std::memcpy(static_cast<void*>(&record), page_->data() + index % perPage * sizeof(Record),
                sizeof(Record));
    return record;
  }

  /// Prefetches records that will be needed soon, so that their reads overlap.
  void expect(std::uint64_t first, std::uint64_t count)
  {
    std::uint64_t number = first / perPage;
    const std::uint64_t end = std::min(region_.count, (first + count + perPage - 1) / perPage);
    while (number < end && (number == expected_ || cache_->holds(*file_, region_.first + number)))
      ++number;
    if (number < end)
      file_->file().startReading((region_.first + number) * pageSize, (end - number) * pageSize);
    expected_ = end - 1;
  }

  /// Binary search for the first record from `first` to `end` that fails the test, given that those
  /// that pass come first.
  template <typename Test>
  std::uint64_t partitionPoint(std::uint64_t first, std::uint64_t end, Test passes)
  {
    while (first < end)
    {
      const std::uint64_t middle = first + (end - first) / 2;
      if (passes((*this)[middle]))
        first = middle + 1;
      else
        end = middle;
    }
    return first;
  }

private:
  PageCache* cache_;
  const DataFile* file_;
  PageRegion region_;
  std::shared_ptr<const PageCache::Page> page_;
  std::uint64_t number_ = 0;
  std::uint64_t expected_ = ~std::uint64_t{0};
};

} // namespace isoindex
