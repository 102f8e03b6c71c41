// What a kernel is asked for and what it gives back: one welded triangle mesh.
#pragma once

#include "Kernels/OutputBuffer.h"
#include "Kernels/ScalarType.h"

#include <cstdint>
#include <limits>
#include <vector>

namespace isoindex
{

struct TupleType
{
  ScalarType type = ScalarType::Float32;
  int components = 1;
};

struct SurfaceOptions
{
  std::vector<double> isovalues;
  bool normals = false;
  bool gradients = false;
  bool scalars = false;
  bool doublePoints = false;
  ScalarType sampleType = ScalarType::Float32; ///< Of the contoured field.
  std::vector<TupleType> carried;              ///< Other fields, to interpolate onto the surface.
  std::int64_t largestNarrowId = std::numeric_limits<std::int32_t>::max();
};

/// An array that was not asked for has no components.
struct SurfaceArray : TupleType
{
  SurfaceArray() : TupleType{ScalarType::Float32, 0} {}
  SurfaceArray(ScalarType type, int components) : TupleType{type, components} {}

  OutputBuffer buffer;
};

struct Surface
{
  std::int64_t pointCount = 0;
  std::int64_t triangleCount = 0;

  SurfaceArray points;
  SurfaceArray normals;
  SurfaceArray gradients;
  SurfaceArray scalars;
  std::vector<SurfaceArray> carried;

  /// Both are Int32 where that is enough, and else Int64.
  SurfaceArray connectivity; ///< Three point ids for each triangle.
  SurfaceArray offsets;      ///< 0, 3, 6, ...: one more than there are triangles.
};

} // namespace isoindex
