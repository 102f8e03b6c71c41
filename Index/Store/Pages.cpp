#include "Index/Store/Pages.h"

#include "Index/Store/Error.h"

#include <algorithm>
#include <array>

namespace isoindex
{

namespace
{

using TextPage = std::array<char, pageContent>;

} // namespace

PageRegion PageRegion::after(std::uint64_t pages) const
{
  if (pages > count)
    throw CorruptData("it points to a page that it does not have");
  return {file, first + pages, count - pages, offset, bytes};
}

void PageRegion::isolate(std::span<std::byte, pageSize> page) const
{
  std::memmove(page.data(), page.data() + offset, bytes);
  std::ranges::fill(page.subspan(bytes), std::byte{0});
}

std::optional<PageRegion> SharedPages::add(DataFile& file, std::uint32_t fileNumber,
                                           std::span<const std::byte> content)
{
  while (isOn_ && content.size() > 1 && content.back() == std::byte{0})
    content = content.first(content.size() - 1);
  if (content.size() > pageContent / 2)
    return std::nullopt;

  const bool isNew = used_ + content.size() > pageContent;
  if (isNew)
  {
    page_ = {};
    number_ = file.size() / pageSize;
    used_ = 0;
  }
  const PageRegion region{fileNumber, number_, 1, static_cast<std::uint16_t>(used_),
                          static_cast<std::uint16_t>(content.size())};
  std::ranges::copy(content, page_.begin() + used_);
  used_ += content.size();
  file.writeChecksum(number_ * pageSize, page_);
  if (isNew)
    file.append(page_);
  else
    file.file().write(number_ * pageSize, page_);
  return region;
}

PageWriter::PageWriter(DataFile& file, std::uint32_t fileNumber, SharedPages* shared)
    : shared_(shared), file_(file), region_{fileNumber, file.size() / pageSize, 0},
      buffer_(pageSize)
{
}

std::uint64_t PageWriter::endPage()
{
  if (used_ == 0)
    return region_.count;
  file_.writeChecksum((region_.first + region_.count++) * pageSize,
                      std::span(buffer_).last(pageSize));
  if (buffer_.size() == PageReader::longestRun * pageSize)
  {
    file_.append(buffer_);
    buffer_.clear();
  }
  buffer_.resize(buffer_.size() + pageSize);
  used_ = 0;
  return region_.count;
}

PageRegion PageWriter::finish()
{
  endPage();
  if (shared_ != nullptr && region_.count == 1)
    if (const auto region =
            shared_->add(file_, region_.file, std::span(buffer_).first(pageContent)))
      return *region;
  file_.append(std::span(buffer_).first(buffer_.size() - pageSize));
  buffer_.assign(pageSize, std::byte{0});
  return region_;
}

PageReader::PageReader(const DataFile& file, const PageRegion& region)
    : file_(file), region_(region)
{
  const std::uint64_t pages = file.size() / pageSize;
  if (region.first > pages || region.count > pages - region.first)
    throw CorruptData("it points past the end of " + file.file().path().filename().string());
}

void PageReader::load(std::uint64_t first, std::uint64_t count)
{
  if (first > region_.count || count > region_.count - first)
    throw CorruptData("it points to a page that it does not have");
  loadedCount_ = 0;
  buffer_.resize(std::max(buffer_.size(), count * pageSize));
  const std::uint64_t offset = (region_.first + first) * pageSize;
  const auto bytes = std::span(buffer_).first(count * pageSize);
  file_.file().read(offset, bytes);
  for (std::uint64_t page = 0; page < count; ++page)
    file_.verifyChecksum(offset + page * pageSize, bytes.subspan(page * pageSize, pageSize));
  if (region_.isShared() && count > 0)
    region_.isolate(bytes.first<pageSize>());
  loadedFirst_ = first;
  loadedCount_ = count;
  pagesRead_ += count;
}

void PageReader::startLoading(std::uint64_t first, std::uint64_t count) const
{
  file_.file().startReading((region_.first + first) * pageSize, count * pageSize);
}

PageRegion writeText(PageWriter pages, std::string_view text)
{
  for (std::size_t start = 0; start < text.size(); start += pageContent)
  {
    TextPage page{};
    text.copy(page.data(), page.size(), start);
    pages.append(page);
  }
  return pages.finish();
}

std::string readText(PageReader pages)
{
  std::string text;
  for (std::uint64_t number = 0; number < pages.pageCount(); ++number)
  {
    if (!pages.isLoaded(number))
      pages.load(number, std::min(PageReader::longestRun, pages.pageCount() - number));
    const auto page = pages.get<TextPage>(number);
    text.append(page.begin(), std::ranges::find(page, '\0'));
  }
  return text;
}

} // namespace isoindex
