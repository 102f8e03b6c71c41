#include "Kernels/Mesh/EmitFragment.h"

#include "Kernels/Core/PositionKeys.h"
#include "Kernels/Core/ReadThenWrite.h"
#include "Kernels/Core/Vectors.h"

namespace isoindex
{
namespace
{

void numberPoints(const Fragment& fragment, const FragmentIds& ids,
                  std::vector<std::int64_t>& pointIds)
{
  pointIds.assign(fragment.pointCount(), -1);
  for (std::size_t i = 0; i < fragment.shared.size(); ++i)
    pointIds[fragment.shared[i].point] = ids.ofShared[i];
  std::int64_t next = ids.firstUnshared;
  for (std::int64_t& id : pointIds)
    if (id < 0)
      id = next++;
}

/// Stores a value for each point whose id is at least `first`.
class OwnPoints
{
public:
  OwnPoints(std::span<const std::int64_t> ids, std::int64_t first) : ids_(ids), first_(first) {}

  template <typename T, typename Function>
  void write(SurfaceArray& array, Function&& valueOf) const
  {
    T* const out = array.buffer.as<T>();
    T unwanted{};
    readThenWrite<4>(
        ids_.size(),
        [&](std::size_t point) { return ids_[point] >= first_ ? out + ids_[point] : &unwanted; },
        [&](std::size_t point, T* place) { *place = static_cast<T>(valueOf(point)); });
  }

  template <typename T>
  void interpolate(const Fragment& fragment, const ArrayView& field, SurfaceArray& array,
                   int component) const
  {
    if (array.isLabel)
    {
      const std::vector<std::int64_t> nodes = fragment.nearestNodes();
      for (std::size_t point = 0; point < nodes.size(); ++point)
        if (ids_[point] >= first_)
          *static_cast<T*>(array.at(ids_[point], component)) = field.at<T>(nodes[point]);
      return;
    }
    auto* const out = array.buffer.as<Interpolated<T>>() + component;
    fragment.interpolate<T>(field,
                            [&](std::size_t point, double value)
                            {
                              if (ids_[point] >= first_)
                                out[ids_[point] * array.components] =
                                    static_cast<Interpolated<T>>(value);
                            });
  }

private:
  std::span<const std::int64_t> ids_;
  std::int64_t first_;
};

void emitPoints(const MeshPatch& patch, const Fragment& fragment, const OwnPoints& own,
                std::span<const double> isovalues, Surface& surface)
{
  if (surface.points.type == ScalarType::Float64)
    own.write<Point>(surface.points, [&](std::size_t point) { return fragment.positions[point]; });
  else
    own.write<std::array<float, 3>>(surface.points, [&](std::size_t point)
                                    { return narrowed(fragment.positions[point]); });

  const auto isovalueAt = [&](std::size_t point)
  { return isovalues[PointKey::isovalue(fragment.points.keys()[point])]; };
  if (surface.scalars.components > 0 && surface.scalars.type == ScalarType::Float64)
    own.write<double>(surface.scalars, isovalueAt);
  else if (surface.scalars.components > 0)
    own.write<float>(surface.scalars, isovalueAt);

  auto field = patch.pointFields.begin();
  for (SurfaceArray& array : surface.carried)
    for (int component = 0; component < array.components; ++component, ++field)
      withScalarType(field->type, [&]<typename T>(T)
                     { own.interpolate<T>(fragment, *field, array, component); });
}

void emitKeys(const MeshPatch& patch, const Fragment& fragment, const OwnPoints& own,
              PointKeys kind, Surface& surface)
{
  std::vector<PairKey> keys(fragment.pointCount());
  for (const Fragment::SharedPoint& shared : fragment.shared)
    keys[shared.point] = shared.key;
  for (std::size_t point = 0; kind == PointKeys::ByPosition && point < keys.size(); ++point)
  {
    const PairKey& key = fragment.points.keys()[point];
    // The cells on both sides of a face give a blended point the same position, up to rounding.
    const auto [x, y, z] = narrowed(fragment.positions[point]);
    keys[point] = PointKey::isBlend(key)
                      ? keyOfPosition({x, y, z}, {0, PointKey::isovalue(key)})
                      : keyOfEdge(patch.position(PointKey::inside(key)),
                                  patch.position(PointKey::outside(key)), PointKey::isovalue(key));
  }
  own.write<PairKey>(surface.keys, [&](std::size_t point) { return keys[point]; });
}

template <typename Id>
void emitPrimitives(const Fragment::Primitives& primitives, std::int64_t corners,
                    std::int64_t first, std::span<const std::int64_t> pointIds, SurfaceCells& out)
{
  Id* next = out.connectivity.buffer.as<Id>() + corners * first;
  for (const std::uint32_t point : primitives.corners)
    *next++ = static_cast<Id>(pointIds[point]);
  out.writeOffsets(corners, first, std::ssize(primitives.cells));
}

} // namespace

void emitFragment(const MeshPatch& patch, const Fragment& fragment, const FragmentIds& ids,
                  std::span<const double> sortedIsovalues, const SurfaceOptions& options,
                  std::vector<std::int64_t>& pointIds, Surface& surface)
{
  if (fragment.pointCount() == 0)
    return;
  numberPoints(fragment, ids, pointIds);
  emitPoints(patch, fragment, {pointIds, ids.firstPoint}, sortedIsovalues, surface);
  if (options.keys != PointKeys::None)
    emitKeys(patch, fragment, {pointIds, ids.firstPoint}, options.keys, surface);
  if (surface.normals.components > 0)
    OwnPoints(pointIds, ids.firstUnshared)
        .write<std::array<float, 3>>(surface.normals,
                                     [&](std::size_t point)
                                     {
                                       const auto& sum = fragment.normalSums[point];
                                       return options.sumsNormals ? sum : unitOfSum(sum);
                                     });

  for (int kind = 0; kind < 3; ++kind)
  {
    const Fragment::Primitives& primitives = fragment.primitives[kind];
    if (primitives.cells.empty())
      continue;
    SurfaceCells& out = surface.cells[kind];
    const auto emit = out.connectivity.type == ScalarType::Int32 ? emitPrimitives<std::int32_t>
                                                                 : emitPrimitives<std::int64_t>;
    emit(primitives, kind + 1, ids.firstPrimitive[kind], pointIds, out);
    gatherTuples(patch.cellFields, primitives.cells, ids.firstPrimitive[kind], out.carried);
  }
}

} // namespace isoindex
