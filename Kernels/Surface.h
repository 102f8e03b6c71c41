// What a kernel is asked for and what it gives back: one welded mesh.
#pragma once

#include "Kernels/ArrayView.h"
#include "Kernels/OutputBuffer.h"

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
  std::vector<TupleType> cellFields; ///< To copy from each cell to its part of the surface.
  std::int64_t largestNarrowId = std::numeric_limits<std::int32_t>::max();
};

/// An array that was not asked for has no components.
struct SurfaceArray : TupleType
{
  SurfaceArray() : TupleType{ScalarType::Float32, 0} {}
  SurfaceArray(ScalarType type, int components) : TupleType{type, components} {}

  std::size_t bytesOf(std::int64_t tuples) const { return tuples * components * byteSize(type); }

  void* at(std::int64_t tuple, int component) const
  {
    return buffer.as<std::byte>() + bytesOf(tuple) + component * byteSize(type);
  }

  OutputBuffer buffer;
};

/// Copies the values at `indices` into the arrays, from tuple `first` on. There is a view for each
/// component of each array, and it has the array's type.
template <typename Indices>
void gatherTuples(std::span<const ArrayView> views, const Indices& indices, std::int64_t first,
                  std::span<SurfaceArray> arrays)
{
  auto view = views.begin();
  for (SurfaceArray& array : arrays)
    for (int component = 0; component < array.components; ++component)
      gatherValues(*view++, indices, array.at(first, component), array.components);
}

/// Vertices, lines or triangles.
struct SurfaceCells
{
  std::int64_t count = 0;

  /// Both are Int32 where that is enough, and else Int64.
  SurfaceArray connectivity;
  SurfaceArray offsets; ///< One more than there are cells, unless there are none.
  std::vector<SurfaceArray> carried;
};

/// Of vertices, lines and triangles.
using PrimitiveCounts = std::array<std::int64_t, 3>;

struct Surface
{
  std::int64_t pointCount = 0;
  SurfaceArray points;
  SurfaceArray normals;
  SurfaceArray gradients;
  SurfaceArray scalars;
  std::vector<SurfaceArray> carried;

  std::array<SurfaceCells, 3> cells; ///< Vertices, lines and triangles.

  SurfaceCells& triangles() { return cells[2]; }
  const SurfaceCells& triangles() const { return cells[2]; }
};

} // namespace isoindex
