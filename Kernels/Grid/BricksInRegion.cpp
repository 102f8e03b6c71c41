#include "Kernels/Grid/BricksInRegion.h"

namespace isoindex
{

std::vector<std::uint8_t> BricksInRegion::sidesOf(const GridFields& fields,
                                                  const Box& samples) const
{
  const auto sidesAt = [&](const Index3& at)
  { return region_.sidesOf(fields.positionOf(geometry_, at)); };
  // If x depends only on the index along a row, the x sides of the first row serve for all rows.
  const bool separable = fields.coordinates ? (*fields.coordinates)[0].strides == Index3{1, 0, 0} &&
                                                  (*fields.coordinates)[1].strides[0] == 0 &&
                                                  (*fields.coordinates)[2].strides[0] == 0
                                            : geometry_.direction == ImageGeometry().direction;
  const std::int64_t width = samples.size()[0];
  std::vector<std::uint8_t> sides(samples.count());
  const std::uint8_t* const first = sides.data();
  std::uint8_t* out = sides.data();
  forEachRow(
      samples,
      [&](Index3 at)
      {
        if (const unsigned others = sidesAt(at) & ~Bounds::sidesOfX; separable && out != first)
          std::transform(first, first + width, out,
                         [=](std::uint8_t own) { return (own & Bounds::sidesOfX) | others; });
        else
          for (std::int64_t i = 0; i < width; ++i, ++at[0])
            out[i] = sidesAt(at);
        out += width;
      });
  return sides;
}

BrickBatch BricksInRegion::load(std::size_t batch)
{
  BrickBatch result = bricks_->load(batch);
  for (BrickRow& row : result.rows)
  {
    const Index3 last{row.first[0] + row.count - 1, row.first[1], row.first[2]};
    const Box halo = grid().withHalo(row.first).joined(grid().withHalo(last));
    const auto ghostFlags = std::make_shared<std::vector<std::uint8_t>>(sidesOf(row.fields, halo));
    std::uint8_t* const sides = ghostFlags->data();
    const auto count = std::ssize(*ghostFlags);
    if (std::count(sides, sides + count, Bounds::allSides) == count)
      continue;

    // OR together the sides of each cell's corners, at the cell's first sample. The last layers
    // start no cell.
    const GridView view = GridView::packed(ScalarType::UInt8, sides, halo);
    for (int axis = 0; axis < 3; ++axis)
      for (std::int64_t i = 0, stride = view.strides[axis], end = count - stride;
           halo.size()[axis] > 1 && i < end; ++i)
        sides[i] |= sides[i + stride];
    std::transform(sides, sides + count, sides,
                   [](std::uint8_t joined) { return joined == Bounds::allSides ? 0 : 1; });
    if (const std::optional<GridView>& hidden = row.fields.hidden)
      forEachIndex(halo.cells(), [&](const Index3& at)
                   { sides[view.offsetOf(at)] |= *hidden->at<std::uint8_t>(at); });
    row.fields.hidden = view;
    result.storage.push_back(ghostFlags);
  }
  return result;
}

} // namespace isoindex
