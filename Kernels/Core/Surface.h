// The options and the result of the contour kernels. The result is one welded mesh.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/MemoryGuard.h"
#include "Kernels/Core/OutputBuffer.h"

#include <cstdint>
#include <limits>
#include <vector>

namespace isoindex
{

struct TupleType
{
  ScalarType type = ScalarType::Float32;
  int components = 1;

  /// A label is not interpolated: it keeps its type, and takes the value of the nearest sample.
  bool isLabel = false;
};

/// How a point is matched with its copies in other pieces of the surface.
enum class PointKeys : std::uint8_t
{
  None,
  ByIds,     ///< By the ids of its edge, in a grid or in a mesh whose pieces share ids.
  ByPosition ///< By the positions of its edge's ends.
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
  std::vector<TupleType> cellFields;           ///< Copied from each input cell to its primitives.
  /// Ids are 32-bit as long as they do not exceed this. A negative value makes them 64-bit from the
  /// start.
  std::int64_t largestNarrowId = std::numeric_limits<std::int32_t>::max();
  PointKeys keys = PointKeys::None;
  bool sumsNormals =
      false; ///< Leave a mesh's normals unnormalised, so that other pieces can add to them.
  MemoryGuard memory{};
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

  /// Writes the end offsets of `cells` cells, starting at cell `first`.
  void writeOffsets(std::int64_t corners, std::int64_t first, std::int64_t cells)
  {
    const auto write = [&]<typename Id>(Id* out)
    {
      auto offset = static_cast<Id>(corners * first);
      for (std::int64_t cell = 0, end = cells, step = corners; cell < end; ++cell)
        out[cell] = offset += static_cast<Id>(step);
    };
    if (cells == 0)
      return;
    if (offsets.type == ScalarType::Int32)
      write(offsets.buffer.as<std::int32_t>() + first + 1);
    else
      write(offsets.buffer.as<std::int64_t>() + first + 1);
  }
};

/// The numbers of vertices, lines and triangles.
using PrimitiveCounts = std::array<std::int64_t, 3>;

/// The CPU time of each pass of Flying Edges, summed over the threads.
using PassSeconds = std::array<double, 4>;

inline void addTo(PassSeconds& total, const PassSeconds& more)
{
  for (std::size_t pass = 0; pass < total.size(); ++pass)
    total[pass] += more[pass];
}

/// What a query of a structured volume copied to a device, and how long the host took to read,
/// decode and pack that.
struct DeviceTransfer
{
  std::uint64_t bytes = 0;
  double seconds = 0;
};

struct Surface
{
  std::int64_t pointCount = 0;
  SurfaceArray points;
  SurfaceArray normals;
  SurfaceArray gradients;
  SurfaceArray scalars;
  SurfaceArray
      keys; ///< A `PairKey` for each point. It is zero if no other piece can have the point.
  bool normalsAreSums = false;
  bool isFromDevice = false;
  DeviceTransfer toDevice;
  PassSeconds passSeconds{};
  std::vector<SurfaceArray> carried;

  std::array<SurfaceCells, 3> cells; ///< Vertices, lines and triangles.

  SurfaceCells& triangles() { return cells[2]; }
  const SurfaceCells& triangles() const { return cells[2]; }
};

} // namespace isoindex
