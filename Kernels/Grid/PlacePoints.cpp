#include "Kernels/Grid/PlacePoints.h"

#include "Kernels/Grid/Crossings.h"

#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Kernels/Grid/PlacePoints.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace isoindex::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

// Nothing here fuses a multiply and an add: not every target can, and all must agree to the bit.
using Tag = hn::CappedTag<double, 16>;
using Vector = hn::Vec<Tag>;

/// Three components for each edge of a chunk.
template <typename T>
struct Triples
{
  HWY_INLINE void set(std::size_t slot, Vector x, Vector y, Vector z)
  {
    const hn::Rebind<T, Tag> d;
    const auto store = [&](Vector values, int axis) HWY_ATTR
    {
      if constexpr (std::is_same_v<T, float>)
        hn::Store(hn::DemoteTo(d, values), d, columns[axis] + slot);
      else
        hn::Store(values, d, columns[axis] + slot);
    };
    store(x, 0);
    store(y, 1);
    store(z, 2);
  }

  /// Writes exactly `count` tuples: what follows them belongs to another thread.
  void write(std::size_t count, SurfaceArray& array, std::int64_t firstPoint) const
  {
    const hn::CappedTag<T, 16> d;
    T* out = array.buffer.as<T>() + 3 * firstPoint;
    std::size_t slot = 0;
    for (; slot + hn::Lanes(d) <= count; slot += hn::Lanes(d))
      hn::StoreInterleaved3(hn::Load(d, columns[0] + slot), hn::Load(d, columns[1] + slot),
                            hn::Load(d, columns[2] + slot), d, out + 3 * slot);
    for (; slot < count; ++slot)
      for (int axis = 0; axis < 3; ++axis)
        out[3 * slot + axis] = columns[axis][slot];
  }

  alignas(128) T columns[3][EdgeSamples::capacity];
};

HWY_INLINE Vector dot(const std::array<double, 3>& row, Vector x, Vector y, Vector z)
{
  const Tag d;
  return hn::Add(hn::Add(hn::Mul(hn::Set(d, row[0]), x), hn::Mul(hn::Set(d, row[1]), y)),
                 hn::Mul(hn::Set(d, row[2]), z));
}

/// Collects whether any value was infinite or NaN.
class FiniteCheck
{
public:
  HWY_INLINE FiniteCheck() { hn::Store(hn::Zero(Tag()), Tag(), zeros_); }

  HWY_INLINE void add(Vector values, std::size_t valid)
  {
    const Tag d;
    Vector zeros = hn::Sub(values, values);
    if (valid < hn::Lanes(d)) [[unlikely]]
      zeros = hn::IfThenElseZero(hn::FirstN(d, valid), zeros);
    hn::Store(hn::Or(hn::Load(d, zeros_), zeros), d, zeros_);
  }

  HWY_INLINE bool passed() const { return hn::AllFalse(Tag(), hn::IsNaN(hn::Load(Tag(), zeros_))); }

private:
  alignas(128) double zeros_[16]; ///< NaN after a value that is not finite.
};

template <typename T>
bool writePoints(const ImageTransform& transform, const Index3& haloBegin,
                 std::span<const std::uint32_t> edges, const EdgeSamples& samples,
                 EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface)
{
  const Tag d;
  const hn::Rebind<std::int32_t, Tag> integers;
  const hn::Rebind<std::uint32_t, Tag> bits;
  Triples<T> points;
  FiniteCheck check;
  for (std::size_t slot = 0; slot < edges.size(); slot += hn::Lanes(d))
  {
    const Vector span = hn::LoadU(d, samples.span.data() + slot);
    const Vector weight = hn::Div(hn::LoadU(d, samples.rise.data() + slot), span);
    hn::StoreU(weight, d, weights.data() + slot);
    check.add(span, edges.size() - slot);

    const auto packed = hn::BitCast(integers, hn::LoadU(bits, edges.data() + slot));
    const auto unpack = [&](int shift, int mask) HWY_ATTR {
      return hn::PromoteTo(d, hn::And(hn::ShiftRightSame(packed, shift), hn::Set(integers, mask)));
    };
    const Vector along = unpack(EdgeBits::axisShift, 3);
    const auto index = [&](int axis) HWY_ATTR
    {
      const auto first = static_cast<double>(transform.first[axis] + haloBegin[axis]);
      return hn::Add(hn::Add(unpack(8 * axis, 255), hn::Set(d, first)),
                     hn::IfThenElseZero(hn::Eq(along, hn::Set(d, axis)), weight));
    };
    const Vector i = index(0);
    const Vector j = index(1);
    const Vector k = index(2);
    const auto world = [&](int axis) HWY_ATTR {
      return hn::Add(dot(transform.forPoints[axis], i, j, k), hn::Set(d, transform.origin[axis]));
    };
    points.set(slot, world(0), world(1), world(2));
  }
  points.write(edges.size(), surface.points, firstPoint);
  return check.passed();
}

/// The unit vector against (x, y, z), or zero if that has no direction.
HWY_INLINE void setNormal(Triples<float>& normals, std::size_t slot, Vector x, Vector y, Vector z)
{
  const Tag d;
  const Vector square = hn::Add(hn::Add(hn::Mul(x, x), hn::Mul(y, y)), hn::Mul(z, z));
  // The common case. The general code below would give the same bits.
  if (hn::AllTrue(d, hn::And(hn::Gt(square, hn::Set(d, 0x1p-700)),
                             hn::Lt(square, hn::Set(d, 0x1p700))))) [[likely]]
  {
    const Vector factor = hn::Div(hn::Set(d, -1), hn::Sqrt(square));
    return normals.set(slot, hn::Mul(x, factor), hn::Mul(y, factor), hn::Mul(z, factor));
  }
  // Scaling by a power of two keeps the squares in range, and is exact.
  const Vector size = hn::Add(hn::Add(hn::Abs(x), hn::Abs(y)), hn::Abs(z));
  const Vector scale = hn::IfThenElse(
      hn::Gt(size, hn::Set(d, 0x1p400)), hn::Set(d, 0x1p-600),
      hn::IfThenElse(hn::Lt(size, hn::Set(d, 0x1p-400)), hn::Set(d, 0x1p600), hn::Set(d, 1)));
  x = hn::Mul(x, scale);
  y = hn::Mul(y, scale);
  z = hn::Mul(z, scale);
  const Vector length = hn::Sqrt(hn::Add(hn::Add(hn::Mul(x, x), hn::Mul(y, y)), hn::Mul(z, z)));
  const Vector factor = hn::Div(hn::Set(d, -1), length);
  const auto usable = hn::And(hn::Gt(length, hn::Zero(d)), hn::Lt(length, hn::Set(d, 0x1p1000)));
  normals.set(slot, hn::IfThenElseZero(usable, hn::Mul(x, factor)),
              hn::IfThenElseZero(usable, hn::Mul(y, factor)),
              hn::IfThenElseZero(usable, hn::Mul(z, factor)));
}

bool writeDirections(const ImageTransform& transform, std::size_t count, const EdgeSamples& samples,
                     const EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface)
{
  const Tag d;
  const bool withNormals = surface.normals.components > 0;
  const bool withGradients = surface.gradients.components > 0;
  Triples<float> normals;
  Triples<float> gradients;
  FiniteCheck check;
  for (std::size_t slot = 0; slot < count; slot += hn::Lanes(d))
  {
    const Vector weight = hn::LoadU(d, weights.data() + slot);
    const auto slope = [&](int axis) HWY_ATTR
    {
      const Vector start = hn::LoadU(d, samples.slopes[0][axis].data() + slot);
      const Vector end = hn::LoadU(d, samples.slopes[1][axis].data() + slot);
      return hn::Add(start, hn::Mul(weight, hn::Sub(end, start)));
    };
    const Vector i = slope(0);
    const Vector j = slope(1);
    const Vector k = slope(2);
    check.add(hn::Add(hn::Add(i, j), k), count - slot);
    const Vector x = dot(transform.forSlopes[0], i, j, k);
    const Vector y = dot(transform.forSlopes[1], i, j, k);
    const Vector z = dot(transform.forSlopes[2], i, j, k);
    if (withGradients)
      gradients.set(slot, x, y, z);
    if (withNormals)
      setNormal(normals, slot, x, y, z);
  }
  if (withGradients)
    gradients.write(count, surface.gradients, firstPoint);
  if (withNormals)
    normals.write(count, surface.normals, firstPoint);
  return check.passed();
}

bool place(const ImageTransform& transform, const Index3& haloBegin,
           std::span<const std::uint32_t> edges, const EdgeSamples& samples,
           EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface)
{
  const auto write =
      surface.points.type == ScalarType::Float32 ? writePoints<float> : writePoints<double>;
  bool finite = write(transform, haloBegin, edges, samples, weights, firstPoint, surface);
  if (surface.normals.components > 0 || surface.gradients.components > 0)
    finite &= writeDirections(transform, edges.size(), samples, weights, firstPoint, surface);
  return finite;
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(place);

ImageTransform::ImageTransform(const ImageGeometry& geometry)
    : first(geometry.first), origin(geometry.origin)
{
  const auto direction = [&](int row, int column)
  { return geometry.direction[3 * (row % 3) + column % 3]; };
  const auto cofactor = [&](int row, int column)
  {
    return direction(row + 1, column + 1) * direction(row + 2, column + 2) -
           direction(row + 1, column + 2) * direction(row + 2, column + 1);
  };
  double determinant = 0;
  for (int column = 0; column < 3; ++column)
    determinant += direction(0, column) * cofactor(0, column);
  isLeftHanded = determinant < 0;
  for (const double spacing : geometry.spacing)
    isLeftHanded = isLeftHanded != (spacing < 0);

  for (int row = 0; row < 3; ++row)
    for (int column = 0; column < 3; ++column)
    {
      forPoints[row][column] = direction(row, column) * geometry.spacing[column];
      // An axis with zero spacing has no derivative.
      const double inverse = cofactor(row, column) / determinant / geometry.spacing[column];
      forSlopes[row][column] = std::isfinite(inverse) ? inverse / 2 : 0;
    }
}

bool placePoints(const ImageTransform& transform, const Index3& haloBegin,
                 std::span<const std::uint32_t> edges, const EdgeSamples& samples,
                 EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface)
{
  return HWY_DYNAMIC_DISPATCH(place)(transform, haloBegin, edges, samples, weights, firstPoint,
                                     surface);
}

} // namespace isoindex
#endif
