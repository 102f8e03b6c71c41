#include "Kernels/Amr/EmitCut.h"

namespace isoindex
{

namespace
{

Index3 indexOfSample(const BrickImage& image, std::int64_t sample)
{
  const auto [x, y, z] = image.geometry.dimensions;
  return {sample % x, sample / x % y, sample / (x * y)};
}

/// The inner points, and the seam points that no earlier brick has.
void emitRegularPoints(const BrickImage& image, BrickCut& cut, double isovalue, const CutIds& given,
                       PointScratch& scratch, Surface& surface)
{
  const std::int64_t firstPoint = given.firstInner;
  ListRange edges = cut.innerEdges;
  for (std::size_t point = 0; point < cut.seam.size(); ++point)
    if (const std::int64_t id = given.ofShared[point]; id >= firstPoint)
    {
      cut.lists.edges.data()[edges.count++] = cut.seam[point].edge;
      if (surface.keys.components > 0)
        surface.keys.buffer.as<PairKey>()[id] = cut.seam[point].key;
    }
  if (edges.count == 0)
    return;
  const Box halo{{}, image.geometry.dimensions};
  BrickCrossings crossings;
  crossings.edges[interiorSeam] = edges;
  BrickIds ids;
  ids.owned.set(interiorSeam);
  ids.firstPoint = firstPoint;
  const bool withSlopes = surface.normals.components > 0 || surface.gradients.components > 0;
  emitPoints(ImageTransform(image.geometry),
             {image.fields.values, halo, halo.grown(-1, -1, halo), isovalue, withSlopes},
             {image.geometry, image.fields, {}, 0, PointKeys::None}, cut.lists, crossings, ids,
             scratch, surface);
  if (surface.keys.components > 0)
    std::fill_n(surface.keys.buffer.as<PairKey>() + firstPoint, cut.innerEdges.count,
                PairKey{0, 0});
}

void emitBorderPoint(const BrickImage& image, const BorderPoint& point, std::int64_t id,
                     Surface& surface)
{
  if (surface.points.type == ScalarType::Float64)
    surface.points.buffer.as<Point>()[id] = point.position;
  else
    surface.points.buffer.as<std::array<float, 3>>()[id] = narrowed(point.position);
  if (surface.keys.components > 0)
    surface.keys.buffer.as<PairKey>()[id] = point.key;
  if (surface.carried.empty())
    return;

  const Index3 inside = indexOfSample(image, point.inside);
  const Index3 outside = indexOfSample(image, point.outside);
  auto view = image.fields.carried.begin();
  for (SurfaceArray& array : surface.carried)
    for (int component = 0; component < array.components; ++component, ++view)
      withScalarType(view->type,
                     [&]<typename T>(T)
                     {
                       const T start = *view->at<T>(inside);
                       const T end = *view->at<T>(outside);
                       const auto first = static_cast<double>(start);
                       if (array.isLabel)
                         *static_cast<T*>(array.at(id, component)) =
                             point.weight >= 0.5 ? end : start;
                       else
                         *static_cast<Interpolated<T>*>(array.at(id, component)) =
                             static_cast<Interpolated<T>>(
                                 first + point.weight * (static_cast<double>(end) - first));
                     });
}

template <typename Id>
void emitCorners(const BrickCut& cut, const CutIds& ids, Id* out)
{
  const std::size_t inner = cut.innerEdges.count;
  const std::int64_t first = ids.firstInner;
  const std::int64_t* const ofShared = ids.ofShared.data();
  for (const std::uint32_t point : cut.corners)
    *out++ = static_cast<Id>(point < inner ? first + point : ofShared[point - inner]);
}

void emitCellFields(const BrickImage& image, const BrickCut& cut, std::int64_t first,
                    SurfaceCells& cells)
{
  auto view = image.fields.cellFields.begin();
  for (SurfaceArray& array : cells.carried)
    for (int component = 0; component < array.components; ++component, ++view)
      gatherValues(view->row({}), cut.samples, array.at(first, component), array.components);
}

} // namespace

void emitCut(const BrickImage& image, BrickCut& cut, double isovalue, const CutIds& ids,
             PointScratch& scratch, Surface& surface)
{
  emitRegularPoints(image, cut, isovalue, ids, scratch, surface);
  for (std::size_t point = 0; point < cut.border.size(); ++point)
    if (const std::int64_t id = ids.ofShared[cut.seam.size() + point]; id >= ids.firstInner)
    {
      emitBorderPoint(image, cut.border[point], id, surface);
      fillScalars(isovalue, id, 1, surface.scalars);
    }

  const std::int64_t corners = image.geometry.isVolume() ? 3 : 2;
  SurfaceCells& cells = surface.cells[corners - 1];
  if (cells.connectivity.type == ScalarType::Int32)
    emitCorners(cut, ids,
                cells.connectivity.buffer.as<std::int32_t>() + corners * ids.firstPrimitive);
  else
    emitCorners(cut, ids,
                cells.connectivity.buffer.as<std::int64_t>() + corners * ids.firstPrimitive);
  cells.writeOffsets(corners, ids.firstPrimitive, std::ssize(cut.corners) / corners);
  emitCellFields(image, cut, ids.firstPrimitive, cells);
}

GridView atLeafCentres(const Neighbourhood& around, const LeafMap& leaves, const GridView& block,
                       std::vector<std::byte>& buffer)
{
  const AmrLevels& levels = around.hierarchy.levels();
  const Box own = around.cells.from(around.halo.begin);
  const ScalarType type = interpolatedType(block.type);
  buffer.assign(around.halo.count() * byteSize(type), {});

  const auto interpolate = [&]<typename T>(T)
  {
    std::vector<T> values(levels.nodesOf(around.cells).count());
    GridView nodes = GridView::packed(block.type, values.data(), levels.nodesOf(around.cells));
    copyNodes(levels, around.cells, block, nodes);
    nodes.box = nodes.box.from(around.halo.begin);
    if (levels.flatAxis >= 0)
      nodes.strides[levels.flatAxis] = 0;

    for (std::uint32_t sample = 0; sample < leaves.levels().size(); ++sample)
    {
      if (leaves.levels()[sample] == LeafMap::none)
        continue;
      Point share = leaves.offsetOf(sample);
      Index3 cell{};
      for (int axis = 0; axis < 3; ++axis)
      {
        cell[axis] =
            std::clamp(static_cast<std::int64_t>(share[axis]), own.begin[axis], own.end[axis] - 1);
        share[axis] -= static_cast<double>(cell[axis]);
      }
      const T* first = nodes.at<T>(cell);
      const auto [dx, dy, dz] = nodes.strides;
      const auto alongX = [&, dx = dx](std::int64_t at)
      {
        return std::lerp(static_cast<double>(first[at]), static_cast<double>(first[at + dx]),
                         share[0]);
      };
      reinterpret_cast<Interpolated<T>*>(buffer.data())[sample] = static_cast<Interpolated<T>>(
          std::lerp(std::lerp(alongX(0), alongX(dy), share[1]),
                    std::lerp(alongX(dz), alongX(dy + dz), share[1]), share[2]));
    }
  };
  withScalarType(block.type, interpolate);
  return GridView::packed(type, buffer.data(), around.halo);
}

} // namespace isoindex
