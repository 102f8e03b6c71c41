#include "Kernels/Grid/Blanking.h"

#include <cmath>

namespace isoindex
{
namespace
{

template <typename T, typename Predicate>
std::vector<Word> bitsWhere(const BrickShape& shape, const Box& halo, const GridView& view,
                            Predicate predicate)
{
  std::vector<Word> bits(shape.words);
  const std::size_t width = shape.size[0];
  std::size_t position = 0;
  forEachRow(halo,
             [&](const Index3& row)
             {
               const T* samples = view.at<T>(row);
               for (std::size_t done = 0; done < width; done += wordBits)
               {
                 Word word = 0;
                 for (std::size_t i = done; i < std::min(width, done + wordBits); ++i)
                   word |= Word{predicate(samples[i * view.strides[0]])} << (i - done);
                 orBits(bits.data(), position + done, word);
               }
               position += width;
             });
  return bits;
}

/// ORs into each bit the one `distance` above it.
void dilateDown(std::vector<Word>& bits, std::size_t distance)
{
  for (std::size_t word = 0; word + distance / wordBits + 1 < bits.size(); ++word)
    bits[word] |= loadBits(bits.data(), word * wordBits + distance);
}

/// ORs into each bit the one `distance` below it.
void dilateUp(std::vector<Word>& bits, std::size_t distance)
{
  for (std::size_t word = bits.size() - distance / wordBits - 1; word-- > 0;)
    orBits(bits.data(), word * wordBits + distance, bits[word]);
}

void intersect(std::vector<Word>& bits, const std::vector<Word>& other, Word invert = 0)
{
  for (std::size_t word = 0; word < bits.size(); ++word)
    bits[word] &= other[word] ^ invert;
}

std::vector<Word> visibleCells(const BrickShape& shape, const Box& halo, const GridFields& fields)
{
  std::vector<Word> visible =
      shape.mask({{}, {shape.size[0] - 1, shape.size[1] - 1, shape.size[2] - 1}});
  withScalarType(fields.values.type,
                 [&]<typename T>(T)
                 {
                   if constexpr (std::is_floating_point_v<T>)
                   {
                     if (fields.tiles)
                       return;
                     std::vector<Word> nan = bitsWhere<T>(
                         shape, halo, fields.values, [](T value) { return std::isnan(value); });
                     for (const std::size_t stride : shape.strides)
                       dilateDown(nan, stride);
                     intersect(visible, nan, ~Word{0});
                   }
                 });
  if (fields.hidden)
    intersect(visible, bitsWhere<std::uint8_t>(shape, halo, *fields.hidden,
                                               [](std::uint8_t hidden) { return hidden == 0; }));
  return visible;
}

} // namespace

BrickMasks visibleMasks(const BrickShape& shape, const Box& halo, const GridFields& fields)
{
  const std::vector<Word> visible = visibleCells(shape, halo, fields);
  BrickMasks masks = shape.masks;
  intersect(masks.cells, visible);
  for (int axis = 0; axis < 3; ++axis)
  {
    std::vector<Word> touched = visible;
    dilateUp(touched, shape.strides[(axis + 1) % 3]);
    dilateUp(touched, shape.strides[(axis + 2) % 3]);
    intersect(masks.edges[axis], touched);
  }
  return masks;
}

} // namespace isoindex
