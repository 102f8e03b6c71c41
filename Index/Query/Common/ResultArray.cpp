#include "Index/Query/Common/ResultArray.h"

namespace isoindex
{

constexpr std::size_t worthMapping = std::size_t{256} << 10;

ResultArray::ResultArray(Field description, std::int64_t tuples) : field(std::move(description))
{
  if (const std::size_t size = tuples * tupleBytes(); size < worthMapping)
    heap_.resize(size);
  else
    mapped_.reserve(mappedBytes_ = size, true);
}

ResultArray::ResultArray(Field description, SurfaceArray& source, std::int64_t tuples)
    : field(std::move(description))
{
  field.type = source.type;
  field.components = source.components;
  const std::size_t size = source.bytesOf(tuples);
  if (size < worthMapping)
  {
    heap_.assign(source.buffer.as<std::byte>(), source.buffer.as<std::byte>() + size);
    return;
  }
  mapped_ = std::move(source.buffer);
  mappedBytes_ = size;
}

ResultArray::~ResultArray()
{
  if (isMapped())
    OutputBuffer::free(mapped_.release()); // The next query may reuse its pages.
}

void ResultArray::appendBytes(std::span<const std::byte> more)
{
  if (!isMapped())
  {
    heap_.insert(heap_.end(), more.begin(), more.end());
    return;
  }
  mapped_.reserve(mappedBytes_ + more.size(), false);
  std::ranges::copy(more, mapped_.as<std::byte>() + mappedBytes_);
  mappedBytes_ += more.size();
}

} // namespace isoindex
