// A draft is a channel's list of meta-intervals, kept in a temporary file until its search
// structure is built. They are sorted by id and then by value. A checkpoint keeps the drafts, so a
// resumed build need not read the values again.
#pragma once

#include "Index/Search/MetaInterval.h"
#include "Kernels/Core/Bounds.h"

namespace isoindex
{

constexpr MetaCellId endOfDraft = ~MetaCellId{0};

class DraftWriter
{
public:
  explicit DraftWriter(PageWriter pages) : pages_(std::move(pages)) {}

  /// An empty range is left out.
  void add(const ValueRange& range, MetaCellId id)
  {
    if (!range.isEmpty())
      pages_.append(MetaInterval{range.low, range.high, id});
  }

  PageRegion finish()
  {
    pages_.append(MetaInterval{0, 0, endOfDraft});
    return pages_.finish();
  }

private:
  PageWriter pages_;
};

/// Throws CorruptData.
class DraftReader
{
public:
  explicit DraftReader(PageReader pages, std::uint64_t pagesAtOnce = 8)
      : pages_(std::move(pages)), pagesAtOnce_(pagesAtOnce)
  {
    advance();
  }

  /// At the end, its id is `endOfDraft`.
  const MetaInterval& current() const { return current_; }

  void advance()
  {
    const std::uint64_t page = next_ / intervalsPerPage;
    if (!pages_.isLoaded(page))
      pages_.load(page, std::clamp<std::uint64_t>(pages_.pageCount() - page, 1, pagesAtOnce_));
    current_ = pages_.get<MetaInterval>(page, next_++ % intervalsPerPage);
  }

  template <typename Function>
  void forEach(Function&& function)
  {
    for (; current_.id != endOfDraft; advance())
      function(current_);
  }

private:
  PageReader pages_;
  std::uint64_t pagesAtOnce_;
  std::uint64_t next_ = 0;
  MetaInterval current_;
};

} // namespace isoindex
