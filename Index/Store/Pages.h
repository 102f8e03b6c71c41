// Pages: fixed-size disk blocks that hold block tables and search structures. The papers call them
// blocks, but here that word means the compressed values of a meta-cell.
#pragma once

#include "Index/Store/DataFile.h"

#include <array>
#include <cstring>
#include <optional>
#include <string>
#include <vector>

namespace isoindex
{

constexpr std::size_t pageSize = 4096;
constexpr std::size_t pageContent = pageSize - DataFile::checksumSize;

template <typename Record>
constexpr std::size_t recordsPerPage = pageContent / sizeof(Record);

/// Consecutive pages of one of the manifest's files.
struct PageRegion
{
  std::uint32_t file = 0;
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  // A region of one page may have only a part of it. It reads as those bytes, followed by zeros.
  std::uint16_t offset = 0;
  std::uint16_t bytes = 0;

  bool isShared() const { return bytes > 0; }

  /// Turns the page of a shared region, as the file has it, into the page that the region stands
  /// for.
  void isolate(std::span<std::byte, pageSize> page) const;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied 0 for a pointer.
  auto operator<=>(const PageRegion&) const = default;

  /// The region without its first pages. Throws CorruptData if it has too few.
  PageRegion after(std::uint64_t pages) const;
};

/// Packs small regions into the pages of one file. The current page is written again with each, so
/// it must be closed before a commit or a checkpoint can refer to it.
class SharedPages
{
public:
  /// While it is off, each region has its own pages. Either way, the current page is closed.
  void setSharing(bool isOn)
  {
    isOn_ = isOn;
    used_ = pageContent;
  }

  /// Returns none if it is off, or the content is too large.
  std::optional<PageRegion> add(DataFile& file, std::uint32_t fileNumber,
                                std::span<const std::byte> content);

private:
  bool isOn_ = false;
  std::array<std::byte, pageSize> page_{};
  std::uint64_t number_ = 0;
  std::size_t used_ = pageContent;
};

/// Appends one region to a file that holds pages only.
class PageWriter
{
public:
  PageWriter(DataFile& file, std::uint32_t fileNumber, SharedPages* shared = nullptr);

  /// Records never straddle pages: one that does not fit starts the next.
  template <typename Record>
  void append(const Record& record)
  {
    static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) <= pageContent);
    if (used_ + sizeof(Record) > pageContent)
      endPage();
    std::memcpy(buffer_.data() + buffer_.size() - pageSize + used_, &record, sizeof(Record));
    used_ += sizeof(Record);
  }

  /// Ends the page, unless it is empty. Returns the number of pages so far.
  std::uint64_t endPage();

  PageRegion finish();

private:
  SharedPages* shared_;
  DataFile& file_;
  PageRegion region_;
  std::vector<std::byte> buffer_; ///< The finished pages, followed by the current one.
  std::size_t used_ = 0;
};

/// Reads and checks the pages of one region, numbered from zero. Throws CorruptData.
class PageReader
{
public:
  /// The most pages that one `load` takes.
  static constexpr std::uint64_t longestRun = 64;

  PageReader(const DataFile& file, const PageRegion& region);

  std::uint64_t pageCount() const { return region_.count; }
  std::uint64_t pagesRead() const { return pagesRead_; }

  bool isLoaded(std::uint64_t page) const { return page - loadedFirst_ < loadedCount_; }
  void load(std::uint64_t first, std::uint64_t count);
  void startLoading(std::uint64_t first, std::uint64_t count) const;

  /// The page must be loaded.
  template <typename Record>
  Record get(std::uint64_t page, std::size_t slot = 0) const
  {
    Record record;
    std::memcpy(&record, buffer_.data() + (page - loadedFirst_) * pageSize + slot * sizeof(Record),
                sizeof(Record));
    return record;
  }

private:
  const DataFile& file_;
  PageRegion region_;
  std::vector<std::byte> buffer_;
  std::uint64_t loadedFirst_ = 0;
  std::uint64_t loadedCount_ = 0;
  std::uint64_t pagesRead_ = 0;
};

/// The text must not be empty or hold a zero byte, which ends it.
PageRegion writeText(PageWriter pages, std::string_view text);

/// Throws CorruptData.
std::string readText(PageReader pages);

} // namespace isoindex
