#include "Index/Build/Mesh/MetaIntervals.h"

#include "Index/Build/Common/MetaCellCutter.h"

namespace isoindex
{

std::vector<ValueRange> metaIntervalsOf(const Cells& cells, const ArrayView& values,
                                        std::int64_t pointCount)
{
  std::vector<double> rounded(pointCount);
  withScalarType(values.type,
                 [&]<typename T>(T)
                 {
                   for (std::int64_t point = 0; point < pointCount; ++point)
                     rounded[point] = roundedDown(values.at<T>(point));
                 });

  // Most cells overlap the previous range and merge into it, which leaves few ranges to sort.
  std::vector<ValueRange> ranges;
  forEachCell(cells, pointCount,
              [&](std::int64_t, const CellShape& shape, const auto* ids)
              {
                ValueRange range;
                bool hasNan = false;
                for (const auto point : std::span(ids, shape.points))
                {
                  range.include({rounded[point], rounded[point]});
                  hasNan |= std::isnan(rounded[point]);
                }
                if (hasNan)
                  return;
                if (ranges.empty() || !ranges.back().meets(range))
                  ranges.emplace_back();
                ranges.back().include(range);
              });

  std::ranges::sort(ranges, {}, &ValueRange::low);
  std::vector<ValueRange> components;
  for (const ValueRange& range : ranges)
  {
    if (components.empty() || !components.back().meets(range))
      components.emplace_back();
    components.back().include(range);
  }
  return components;
}

} // namespace isoindex
