#include "Kernels/Grid/EmitPoints.h"

#include "Kernels/Core/PositionKeys.h"
#include "Kernels/Grid/CurvedGrid.h"

#include <cmath>

namespace isoindex
{
namespace
{

template <typename T>
void interpolateComponent(const GridView& view, const Index3& haloBegin,
                          std::span<const std::uint32_t> edges, const double* weights,
                          Interpolated<T>* out, int components)
{
  const T* const first = view.at<T>(haloBegin);
  const Index3 strides = view.strides;
  for (std::size_t slot = 0; slot < edges.size(); ++slot)
  {
    const Index3 local = EdgeBits::local(edges[slot]);
    const T* sample = first + local[0] * strides[0] + local[1] * strides[1] + local[2] * strides[2];
    const auto start = static_cast<double>(*sample);
    const auto end = static_cast<double>(sample[strides[EdgeBits::axis(edges[slot])]]);
    out[slot * components] = static_cast<Interpolated<T>>(start + weights[slot] * (end - start));
  }
}

template <typename T>
void copyNearest(const GridView& view, const Index3& haloBegin,
                 std::span<const std::uint32_t> edges, const double* weights, T* out,
                 int components)
{
  for (std::size_t slot = 0; slot < edges.size(); ++slot)
  {
    Index3 index = EdgeBits::local(edges[slot]);
    index[EdgeBits::axis(edges[slot])] += weights[slot] >= 0.5 ? 1 : 0;
    out[slot * components] =
        *view.at<T>({haloBegin[0] + index[0], haloBegin[1] + index[1], haloBegin[2] + index[2]});
  }
}

void interpolateFields(const GridFields& fields, const Index3& haloBegin,
                       std::span<const std::uint32_t> edges, const double* weights,
                       std::int64_t firstPoint, Surface& surface)
{
  std::size_t number = 0;
  for (SurfaceArray& array : surface.carried)
    for (int component = 0; component < array.components; ++component)
    {
      const OwnedView field = fields.pointField(number++);
      void* const out = array.at(firstPoint, component);
      withScalarType(field.view.type,
                     [&]<typename T>(T)
                     {
                       if (array.isLabel)
                         copyNearest(field.view, haloBegin, edges, weights, static_cast<T*>(out),
                                     array.components);
                       else
                         interpolateComponent<T>(field.view, haloBegin, edges, weights,
                                                 static_cast<Interpolated<T>*>(out),
                                                 array.components);
                     });
    }
}

PairKey keyOf(const PointOrigin& origin, std::uint32_t edge)
{
  Index3 start = EdgeBits::local(edge);
  for (int axis = 0; axis < 3; ++axis)
    start[axis] += origin.haloBegin[axis];
  if (origin.keys == PointKeys::ByPosition)
  {
    Index3 end = start;
    ++end[EdgeBits::axis(edge)];
    return keyOfEdge(origin.fields.positionOf(origin.geometry, start),
                     origin.fields.positionOf(origin.geometry, end), origin.isovalue);
  }
  const auto index = [&](int axis) -> std::uint64_t
  { return static_cast<std::uint32_t>(origin.geometry.first[axis] + start[axis]); };
  const std::uint64_t kind = std::uint64_t{3} * origin.isovalue + EdgeBits::axis(edge) + 1;
  return {index(0) << 32U | index(1), kind << 32U | index(2)};
}

} // namespace

void emitPointFields(const PointOrigin& origin, std::span<const std::uint32_t> edges,
                     const double* weights, std::int64_t firstPoint, Surface& surface)
{
  interpolateFields(origin.fields, origin.haloBegin, edges, weights, firstPoint, surface);
  if (origin.keys != PointKeys::None)
    std::ranges::transform(edges, surface.keys.buffer.as<PairKey>() + firstPoint,
                           [&](std::uint32_t edge) { return keyOf(origin, edge); });
}

void fillScalars(double isovalue, std::int64_t firstPoint, std::size_t count, SurfaceArray& scalars)
{
  if (scalars.components == 0)
    return;
  if (scalars.type == ScalarType::Float32)
    std::fill_n(scalars.buffer.as<float>() + firstPoint, count, static_cast<float>(isovalue));
  else
    std::fill_n(scalars.buffer.as<double>() + firstPoint, count, isovalue);
}

void emitPoints(const ImageTransform& transform, const EdgeSampler& sampler,
                const PointOrigin& origin, const CrossingLists& lists,
                const BrickCrossings& crossings, const BrickIds& ids, PointScratch& scratch,
                Surface& surface)
{
  const GridFields& fields = origin.fields;
  std::int64_t firstPoint = ids.firstPoint;
  std::size_t filled = 0;
  const bool hasFields = !surface.carried.empty() || origin.keys != PointKeys::None;
  scratch.allEdges.clear();
  scratch.allWeights.clear();
  const auto emitChunk = [&]
  {
    const std::span<const std::uint32_t> edges(scratch.edges.data(), filled);
    const auto place = [&]
    {
      return placePoints(transform, sampler.halo.begin, edges, scratch.samples, scratch.weights,
                         firstPoint, surface);
    };
    if (fields.coordinates)
    {
      placeCurvedPoints(*fields.coordinates, sampler, edges, scratch.samples, scratch.weights,
                        firstPoint, surface);
    }
    else if (sampler.sample(edges, scratch.samples); !place())
    {
      sampler.sampleChecked(edges, scratch.samples);
      place();
    }
    fillScalars(sampler.isovalue, firstPoint, filled, surface.scalars);
    if (hasFields)
    {
      scratch.allEdges.insert(scratch.allEdges.end(), edges.begin(), edges.end());
      scratch.allWeights.insert(scratch.allWeights.end(), scratch.weights.begin(),
                                scratch.weights.begin() + filled);
    }
    firstPoint += static_cast<std::int64_t>(filled);
    filled = 0;
  };

  for (auto seams = ids.owned.to_ulong(); seams != 0; seams &= seams - 1)
  {
    const int seam = std::countr_zero(seams);
    std::span rest(lists.edges.data() + crossings.edges[seam].first, crossings.edges[seam].count);
    while (!rest.empty())
    {
      const std::size_t taken = std::min(rest.size(), EdgeSamples::capacity - filled);
      std::copy_n(rest.begin(), taken, scratch.edges.begin() + filled);
      rest = rest.subspan(taken);
      filled += taken;
      if (filled == EdgeSamples::capacity)
        emitChunk();
    }
  }
  if (filled > 0)
    emitChunk();
  if (!scratch.allEdges.empty())
    emitPointFields(origin, scratch.allEdges, scratch.allWeights.data(), ids.firstPoint, surface);
}

} // namespace isoindex
