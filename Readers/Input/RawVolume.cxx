#include "Readers/Input/RawVolume.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/Extents.h"
#include "Readers/Input/Streaming.h"

#include <vtkImageReader.h>

#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

void swapBytes(std::span<std::byte> bytes, std::size_t size)
{
  const auto swapAll = [&]<typename T>(T (*swapped)(T))
  {
    for (T& value : std::span(reinterpret_cast<T*>(bytes.data()), bytes.size() / sizeof(T)))
      value = swapped(value);
  };
  if (size == 2)
    swapAll(+[](std::uint16_t value) { return __builtin_bswap16(value); });
  else if (size == 4)
    swapAll(+[](std::uint32_t value) { return __builtin_bswap32(value); });
  else if (size == 8)
    swapAll(+[](std::uint64_t value) { return __builtin_bswap64(value); });
}

} // namespace

std::shared_ptr<RawVolume> RawVolume::behind(vtkAlgorithm* algorithm, const Index3& dimensions,
                                             const Field& field)
{
  auto* reader = vtkImageReader::SafeDownCast(algorithm);
  const std::optional<std::string> name = plainFileOf(algorithm);
  if (!name || reader->GetFileDimensionality() != 3 || reader->GetFileLowerLeft() == 0 ||
      reader->GetTransform() != nullptr || reader->GetDataMask() != ~vtkTypeUInt64{0})
    return nullptr;
  Extent extent{};
  reader->GetDataExtent(extent.data());
  if (boxOf(extent, {}).size() != dimensions)
    return nullptr;

  File file = File::openToRead(*name);
  const std::uint64_t bytes = product(dimensions) * field.components * byteSize(field.type);
  const bool isDetached = *name != reader->GetFileName();
  if (isDetached && file.size() != bytes)
    return nullptr;
  const std::uint64_t start = isDetached ? 0 : reader->GetHeaderSize();
  if (file.size() < bytes || file.size() - bytes < start)
    throw Error(*name + " has " + std::to_string(file.size()) +
                " bytes, and its values alone take " + std::to_string(bytes) + ".");
  return std::make_shared<RawVolume>(std::move(file), start, dimensions, field,
                                     reader->GetSwapBytes() != 0);
}

std::vector<GridView> RawVolume::read(const Box& box)
{
  const std::size_t tuple = field_.components * byteSize(field_.type);
  const Index3 size = box.size();
  buffer_.reserve(box.count() * tuple, true);
  const auto offsetOf = [&](std::int64_t j, std::int64_t k)
  { return start_ + (box.begin[0] + dimensions_[0] * (j + dimensions_[1] * k)) * tuple; };
  const std::int64_t rowsAtOnce = size[0] == dimensions_[0] ? size[1] : 1;
  const std::size_t run = rowsAtOnce * size[0] * tuple;
  const auto readPlane = [&](std::int64_t k)
  {
    auto* out = buffer_.as<std::byte>() + (k - box.begin[2]) * size[0] * size[1] * tuple;
    for (std::int64_t j = box.begin[1]; j < box.end[1]; j += rowsAtOnce, out += run)
    {
      file_.read(offsetOf(j, k), {out, run});
      if (swaps_)
        swapBytes({out, run}, byteSize(field_.type));
    }
  };
  try
  {
    tbb::parallel_for(box.begin[2], box.end[2], readPlane);
  }
  catch (const CorruptData&)
  {
    throw Error(file_.path().string() + " shrank while it was read.");
  }
  // The disk works on the planes that follow while these are compressed.
  for (std::int64_t k = box.end[2];
       rowsAtOnce > 1 && k < std::min(box.end[2] + size[2], dimensions_[2]); ++k)
    file_.startReading(offsetOf(box.begin[1], k), run);

  std::vector<GridView> views(field_.components);
  for (int component = 0; component < field_.components; ++component)
    views[component] =
        GridView::packed(field_.type, buffer_.as<void>(), box, field_.components, component);
  return views;
}

} // namespace isoindex
