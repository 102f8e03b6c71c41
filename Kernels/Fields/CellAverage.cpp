#include "Kernels/Fields/CellAverage.h"

#include <tbb/parallel_for.h>

#include <limits>

namespace isoindex
{
namespace
{

void store(ScalarType type, void* out, std::int64_t index, double value)
{
  if (type == ScalarType::Float32)
    static_cast<float*>(out)[index] = static_cast<float>(value);
  else
    static_cast<double*>(out)[index] = value;
}

double meanOf(double sum, std::uint32_t count)
{
  return count > 0 ? sum / count : std::numeric_limits<double>::quiet_NaN();
}

void storeJoined(std::span<const JoinedValue> joined, std::int64_t first, std::int64_t count,
                 ScalarType type, void* out)
{
  for (auto next = std::ranges::lower_bound(joined, first, {}, &JoinedValue::point);
       next != joined.end() && next->point < first + count; ++next)
    store(type, out, next->point - first, next->value);
}

template <typename T>
void averageRow(const Box& cells, const GridView& values, const std::optional<GridView>& ghostFlags,
                const Index3& start, std::int64_t count, Interpolated<T>* out)
{
  std::array<std::pair<const T*, const std::uint8_t*>, 4> rows{};
  std::size_t rowCount = 0;
  const std::int64_t first = std::max<std::int64_t>(start[0] - 1, 0);
  Box around = Box{start, {start[0] + 1, start[1] + 1, start[2] + 1}}.grown(1, 0, cells);
  around.begin[0] = first;
  forEachRow(around,
             [&](const Index3& row)
             {
               rows[rowCount++] = {values.at<T>(row),
                                   ghostFlags ? ghostFlags->at<std::uint8_t>(row) : nullptr};
             });
  for (std::int64_t i = start[0]; i < start[0] + count; ++i)
  {
    double sum = 0;
    std::uint32_t terms = 0;
    const std::int64_t end = std::min(i + 1, cells.end[0]) - first;
    for (const auto& [row, rowFlags] : std::span(rows).first(rowCount))
      for (std::int64_t cell = std::max(i - 1, first) - first; cell < end; ++cell)
        if (rowFlags == nullptr || (rowFlags[cell] & ghostFlag::hidden) == 0)
        {
          sum += static_cast<double>(row[cell * values.strides[0]]);
          ++terms;
        }
    *out++ = static_cast<Interpolated<T>>(meanOf(sum, terms));
  }
}

} // namespace

Column averageToPoints(const MeshSource& mesh, const Column& cellValues,
                       std::vector<JoinedValue> joined)
{
  const ScalarType type = interpolatedType(cellValues.type);
  return Column::filledBy(
      type, mesh.pointCount,
      [=, joined = std::move(joined)](std::int64_t first, std::int64_t count, void* out)
      {
        std::vector<double> sums(count);
        std::vector<std::uint32_t> terms(count);
        forEachCellPointValue(mesh, cellValues, ghostFlag::hidden,
                              [&](std::int64_t point, double value)
                              {
                                if (point < first || point >= first + count)
                                  return;
                                sums[point - first] += value;
                                ++terms[point - first];
                              });
        for (std::int64_t i = 0; i < count; ++i)
          store(type, out, i, meanOf(sums[i], terms[i]));
        storeJoined(joined, first, count, type, out);
      });
}

GridView averageToSamples(const Index3& dimensions, const GridView& cellValues,
                          const std::optional<GridView>& ghostFlags,
                          std::span<const JoinedValue> joined, const Box& samples,
                          Column::Buffer& buffer)
{
  const ScalarType type = interpolatedType(cellValues.type);
  const Index3 size = samples.size();
  const Box cells = Box{{}, dimensions}.cells();
  buffer.resize(samples.count() * byteSize(type));
  tbb::parallel_for(std::int64_t{0}, size[1] * size[2],
                    [&](std::int64_t row)
                    {
                      const Index3 start{samples.begin[0], samples.begin[1] + row % size[1],
                                         samples.begin[2] + row / size[1]};
                      void* out = buffer.data() + row * size[0] * byteSize(type);
                      withScalarType(cellValues.type,
                                     [&]<typename T>(T)
                                     {
                                       averageRow<T>(cells, cellValues, ghostFlags, start, size[0],
                                                     static_cast<Interpolated<T>*>(out));
                                     });
                      storeJoined(joined,
                                  start[0] + dimensions[0] * (start[1] + dimensions[1] * start[2]),
                                  size[0], type, out);
                    });
  return GridView::packed(type, buffer.data(), samples);
}

} // namespace isoindex
