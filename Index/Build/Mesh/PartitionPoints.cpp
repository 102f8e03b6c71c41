#include "Index/Build/Mesh/PartitionPoints.h"

#include "Index/Build/External/ExternalSort.h"
#include "Kernels/Core/Bounds.h"

#include <tbb/parallel_invoke.h>

#include <cmath>
#include <optional>

namespace isoindex
{
namespace
{

/// Single precision, relative to a point of the mesh, is enough: the partition affects only the
/// speed, not the surface.
struct Vertex
{
  std::array<float, 3> at{};
  std::uint32_t cluster = 0;
  std::int64_t id = 0;
};

/// Ties are broken by id, so that the split is even and does not depend on the memory limit.
struct AlongAxis
{
  int axis = 0;

  bool operator()(const Vertex& a, const Vertex& b) const
  {
    return a.at[axis] < b.at[axis] || (a.at[axis] == b.at[axis] && a.id < b.id);
  }
};

struct Assignment
{
  std::int64_t id = 0;
  std::uint64_t cluster = 0;

  bool operator<(const Assignment& other) const { return id < other.id; }
};

/// A set of vertices, and the range of clusters that it is divided into.
struct Chunk
{
  Spool<Vertex> vertices;
  Bounds bounds;
  std::uint32_t firstCluster = 0;
  std::uint32_t clusters = 0;

  void add(const Vertex& vertex)
  {
    vertices.add(vertex);
    bounds.include({vertex.at[0], vertex.at[1], vertex.at[2]});
  }
};

AlongAxis longestSide(const Bounds& bounds)
{
  const auto side = std::ranges::max_element(
      bounds.axes, {}, [](const ValueRange& range) { return range.high - range.low; });
  return {static_cast<int>(side - bounds.axes.begin())};
}

std::uint64_t portionOf(std::uint64_t total, std::uint64_t part, std::uint64_t whole)
{
  return total / whole * part + total % whole * part / whole;
}

void cutInMemory(std::span<Vertex> vertices, std::uint32_t firstCluster, std::uint32_t clusters)
{
  if (clusters == 1)
  {
    for (Vertex& vertex : vertices)
      vertex.cluster = firstCluster;
    return;
  }
  Bounds bounds;
  for (const Vertex& vertex : vertices)
    bounds.include({vertex.at[0], vertex.at[1], vertex.at[2]});
  const std::uint32_t lower = clusters / 2;
  const std::size_t middle = portionOf(vertices.size(), lower, clusters);
  std::ranges::nth_element(vertices, vertices.begin() + middle, longestSide(bounds));
  tbb::parallel_invoke(
      [&] { cutInMemory(vertices.first(middle), firstCluster, lower); },
      [&] { cutInMemory(vertices.subspan(middle), firstCluster + lower, clusters - lower); });
}

class Partition
{
public:
  Partition(ScratchSpace& space, std::size_t memory)
      : space_(space), memory_(memory / 3 * 2), assignments_(space, memory / 3)
  {
  }

  void cut(Chunk& chunk)
  {
    const std::uint64_t count = chunk.vertices.size();
    if (chunk.clusters == 1)
    {
      chunk.vertices.drain(
          [&](const Vertex& vertex) {
            assignments_.add({vertex.id, chunk.firstCluster});
          });
    }
    else if (count * sizeof(Vertex) <= memory_)
    {
      std::vector<Vertex> vertices(count);
      chunk.vertices.read(0, vertices);
      chunk.vertices.clear();
      cutInMemory(vertices, chunk.firstCluster, chunk.clusters);
      for (const Vertex& vertex : vertices)
        assignments_.add({vertex.id, vertex.cluster});
    }
    else
    {
      for (Chunk& half : halve(chunk))
        cut(half);
    }
  }

  Spool<std::uint32_t> finish()
  {
    Spool<std::uint32_t> clusters(space_);
    assignments_.drain([&](const Assignment& assignment)
                       { clusters.add(static_cast<std::uint32_t>(assignment.cluster)); });
    return clusters;
  }

private:
  /// The same cut as `cutInMemory` makes.
  std::array<Chunk, 2> halve(Chunk& chunk)
  {
    const std::uint32_t lower = chunk.clusters / 2;
    const std::uint64_t middle = portionOf(chunk.vertices.size(), lower, chunk.clusters);
    std::array halves{
        Chunk{Spool<Vertex>(space_), {}, chunk.firstCluster, lower},
        Chunk{Spool<Vertex>(space_), {}, chunk.firstCluster + lower, chunk.clusters - lower}};
    ExternalSort<Vertex, AlongAxis> sorted(space_, memory_, longestSide(chunk.bounds));
    chunk.vertices.drain([&](const Vertex& vertex) { sorted.add(vertex); });
    sorted.drain([&](const Vertex& vertex)
                 { halves[halves[0].vertices.size() < middle ? 0 : 1].add(vertex); });
    return halves;
  }

  ScratchSpace& space_;
  std::size_t memory_;
  ExternalSort<Assignment, std::less<>> assignments_;
};

} // namespace

Spool<std::uint32_t> partitionPoints(const MeshSource& mesh, std::uint32_t clusters,
                                     ScratchSpace& space, std::size_t memory)
{
  Chunk all{Spool<Vertex>(space), {}, 0, clusters};
  std::optional<Point> origin;
  mesh.forEachPoint(
      [&](std::int64_t id, const Point& position)
      {
        const bool finite = std::isfinite(position[0] + position[1] + position[2]);
        if (finite && !origin)
          origin = position;
        Vertex vertex{{}, 0, id};
        for (int axis = 0; finite && axis < 3; ++axis)
          vertex.at[axis] =
              static_cast<float>(std::clamp(position[axis] - (*origin)[axis], -1e38, 1e38));
        all.add(vertex);
      });
  Partition partition(space, memory);
  partition.cut(all);
  return partition.finish();
}

} // namespace isoindex
