#include "Index/Build/Grid/Summaries.h"

#include "Index/Store/Manifest.h"
#include "Index/Store/Skeleton.h"
#include "Kernels/Core/Stride.h"

namespace isoindex
{
namespace
{

/// First finds the extremes across the rows of a line of boxes, which vectorises, and then along x.
template <typename T>
void measureLine(const GridView& slab, const SkeletonLayout& layout, Index3 box,
                 const GridView& out)
{
  std::array<T, BrickGrid::maxCellsPerSide + 1> least{};
  std::array<T, BrickGrid::maxCellsPerSide + 1> greatest{};
  const Box line = layout.cornersOf({box, {layout.counts[0], box[1] + 1, box[2] + 1}});
  const std::int64_t width = line.size()[0];
  packValues(slab.row(line.begin), width, least.data());
  greatest = least;
  const auto include = [width](const T* row, auto stride, T* __restrict low, T* __restrict high)
  {
    for (std::int64_t i = 0; i < width; ++i)
    {
      const T value = row[i * stride];
      low[i] = value < low[i] ? value : low[i];
      high[i] = value > high[i] ? value : high[i];
    }
  };
  forEachRow(line,
             [&](const Index3& start)
             {
               if (slab.strides[0] == 1)
                 include(slab.at<T>(start), std::integral_constant<std::int64_t, 1>(), least.data(),
                         greatest.data());
               else
                 include(slab.at<T>(start), slab.strides[0], least.data(), greatest.data());
             });
  for (; box[0] < layout.counts[0]; ++box[0])
  {
    const std::int64_t first = box[0] * SkeletonLayout::cellsPerSide;
    const std::int64_t count = std::min(SkeletonLayout::cellsPerSide + 1, width - first);
    *const_cast<T*>(out.at<T>(box)) = std::ranges::min(std::span(least).subspan(first, count));
    *const_cast<T*>(out.at<T>(layout.indexOfGreatest(box))) =
        std::ranges::max(std::span(greatest).subspan(first, count));
  }
}

} // namespace

GridView coarseLevelOf(const GridView& slab, const Box& box, int level)
{
  return stridedView({slab.type, slab.row(box.begin).data, box, slab.strides},
                     Grid::strideOfLevel(level));
}

GridView skeletonOf(const GridView& slab, const Box& corners, std::vector<std::byte>& buffer)
{
  const SkeletonLayout layout(corners);
  buffer.resize(layout.block().count() * byteSize(slab.type));
  const GridView out = GridView::packed(slab.type, buffer.data(), layout.block());
  withScalarType(slab.type,
                 [&]<typename T>(T)
                 {
                   forEachRow({{}, layout.counts},
                              [&](const Index3& box) { measureLine<T>(slab, layout, box, out); });
                 });
  return out;
}

} // namespace isoindex
