// A device thread's view of one brick, and the computation of the point on an edge. It performs the
// same operations in the same order as Kernels/Grid, so the results are bit-identical.
#pragma once

#include "Kernels/Core/Vectors.h"
#include "Kernels/Cuda/Device.h"
#include "Kernels/Cuda/StagedSamples.h"

namespace isoindex::device
{

using Local = std::array<int, 3>;

/// It avoids indexing by a run-time value, which would force the array out of registers.
ISOINDEX_HOST_DEVICE inline Local moved(const Local& at, int axis, int steps)
{
  return {at[0] + (axis == 0 ? steps : 0), at[1] + (axis == 1 ? steps : 0),
          at[2] + (axis == 2 ? steps : 0)};
}

ISOINDEX_HOST_DEVICE inline Local cornerOf(const Local& cell, int corner)
{
  return {cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1), cell[2] + (corner >> 2)};
}

struct EdgePoint
{
  double weight = 0;
  Point position{};
  Point gradient{};
  Point normal{};
};

struct Brick
{
  const StagedBricks& batch;
  const std::byte* bytes;
  const StagedBrick& own;

  ISOINDEX_HOST_DEVICE static int offsetOf(const Local& strides, const Local& at)
  {
    return at[0] * strides[0] + at[1] * strides[1] + at[2] * strides[2];
  }

  ISOINDEX_HOST_DEVICE Sample value(const Local& at) const
  {
    return sampleAt(batch.valueType,
                    own.tiles.samples != nullptr ? own.tiles.samples : bytes + own.values.offset,
                    offsetOf(own.values.strides, at));
  }

  ISOINDEX_HOST_DEVICE Point position(const Local& at) const
  {
    Point point{};
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = coordinateAt(batch.coordinateType, bytes + own.coordinates[axis].offset,
                                 offsetOf(own.coordinates[axis].strides, at));
    return point;
  }

  ISOINDEX_HOST_DEVICE double slope(const Local& at, int axis) const
  {
    return slopeAt(at[axis] > 0 ? value(moved(at, axis, -1)) : Sample::missing(), value(at),
                   at[axis] + 1 < own.size[axis] ? value(moved(at, axis, 1)) : Sample::missing());
  }

  ISOINDEX_HOST_DEVICE Point gradient(const Local& at) const
  {
    return curvedGradient(
        [&](int axis)
        {
          return differenceAlong(
              at[axis] > 0 ? -1 : 0, at[axis] + 1 < own.size[axis] ? 1 : 0,
              [&](int steps) { return value(moved(at, axis, steps)); },
              [&](int steps) { return position(moved(at, axis, steps)); });
        });
  }

  ISOINDEX_HOST_DEVICE void placeCurved(const Local& start, int along, bool withGradient,
                                        EdgePoint& point) const
  {
    const Local end = moved(start, along, 1);
    point.position = between(position(start), position(end), point.weight);
    if (!withGradient)
      return;
    point.gradient = between(gradient(start), gradient(end), point.weight);
    point.normal = unit(times(-1, point.gradient));
  }

  ISOINDEX_HOST_DEVICE void placeInImage(const Local& start, int along, bool withGradient,
                                         EdgePoint& point) const
  {
    const ImageTransform& transform = batch.transform;
    const auto indexAlong = [&](int axis)
    {
      return static_cast<double>(transform.first[axis] + own.haloBegin[axis] + start[axis]) +
             (axis == along ? point.weight : 0);
    };
    const auto slopeAlong = [&](int axis)
    {
      const double first = slope(start, axis);
      return first + point.weight * (slope(moved(start, along, 1), axis) - first);
    };
    const Point index{indexAlong(0), indexAlong(1), indexAlong(2)};
    const Point slopes =
        withGradient ? Point{slopeAlong(0), slopeAlong(1), slopeAlong(2)} : Point{};
    for (int axis = 0; axis < 3; ++axis)
    {
      point.position[axis] = dot(transform.forPoints[axis], index) + transform.origin[axis];
      point.gradient[axis] = dot(transform.forSlopes[axis], slopes);
    }
    const double size =
        std::abs(point.gradient[0]) + std::abs(point.gradient[1]) + std::abs(point.gradient[2]);
    const Point scaled = times(size > 0x1p400    ? 0x1p-600
                               : size < 0x1p-400 ? 0x1p600
                                                 : 1,
                               point.gradient);
    if (const double length = std::sqrt(dot(scaled, scaled)); length > 0 && length < 0x1p1000)
      point.normal = times(-1 / length, scaled);
  }

  ISOINDEX_HOST_DEVICE EdgePoint pointOn(const Local& start, int along, bool withGradient) const
  {
    EdgePoint point{weightBetween(value(start), value(moved(start, along, 1)), own.isovalue)};
    if (batch.isCurved)
      placeCurved(start, along, withGradient, point);
    else
      placeInImage(start, along, withGradient, point);
    return point;
  }
};

} // namespace isoindex::device
