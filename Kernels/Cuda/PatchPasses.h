// Cuts a batch of linear cells with a thread for each, and welds each patch by sorting its corners
// by edge. Points are numbered and normals are summed in the order of Kernels/Mesh.
#pragma once

#include "Kernels/Core/Handedness.h"
#include "Kernels/Core/Vectors.h"
#include "Kernels/Cuda/Runtime.h"
#include "Kernels/Cuda/StagedSamples.h"
#include "Kernels/Mesh/Bands.h"
#include "Kernels/Mesh/CellCases.h"

#include <thrust/scan.h>
#include <thrust/sort.h>

namespace isoindex::device
{

/// The arrays of a batch, and what a thread does with them in each pass.
struct PatchPasses
{
  StagedPatches batch;
  const std::byte* bytes = nullptr;

  Band* bands = nullptr;
  std::uint32_t* firstCorner =
      nullptr; ///< For each cell, plus one entry. It holds counts before the prefix sum.

  std::uint32_t cornerCount = 0;
  std::uint64_t* keys = nullptr; ///< They get sorted, and `order` with them.
  std::uint32_t* order = nullptr;
  std::uint32_t* pointsBefore =
      nullptr; ///< For each corner, plus one entry. Before the prefix sum, 1 for a new point.
  PatchResults out{};

  template <typename T>
  ISOINDEX_HOST_DEVICE const T* staged(std::size_t offset) const
  {
    return reinterpret_cast<const T*>(bytes + offset);
  }

  ISOINDEX_HOST_DEVICE Sample value(std::uint64_t point) const
  {
    return sampleAt(batch.valueType, bytes + batch.values, static_cast<std::int64_t>(point));
  }

  ISOINDEX_HOST_DEVICE Point position(std::int64_t point) const
  {
    return {coordinateAt(batch.coordinateType, bytes + batch.coordinates[0], point),
            coordinateAt(batch.coordinateType, bytes + batch.coordinates[1], point),
            coordinateAt(batch.coordinateType, bytes + batch.coordinates[2], point)};
  }

  /// Binary search: how many of the first `count` numbers pass the test, given that those come
  /// first.
  template <typename Test>
  ISOINDEX_HOST_DEVICE static std::uint32_t passing(std::uint32_t count, Test test)
  {
    std::uint32_t first = 0;
    while (first < count)
      if (const std::uint32_t middle = (first + count) / 2; test(middle))
        first = middle + 1;
      else
        count = middle;
    return first;
  }

  ISOINDEX_HOST_DEVICE void classify(std::uint32_t point) const
  {
    const Sample own = value(point);
    const auto reaches = [&](std::uint32_t n)
    { return own.reaches(staged<double>(batch.isovalues)[n]); };
    bands[point] = std::isnan(own.most) ? Band{bandOfNan}
                                        : static_cast<Band>(passing(batch.isovalueCount, reaches));
  }

  /// Calls `function` with the key of each corner of the cell's triangles.
  template <typename Function>
  ISOINDEX_HOST_DEVICE void forEachCorner(std::uint32_t cell, Function function) const
  {
    if (cell == batch.cellCount || bytes[batch.ghostFlags + cell] != std::byte{0})
      return;
    const auto* runs = staged<StagedRun>(batch.runs);
    const StagedRun run =
        runs[passing(batch.runCount, [&](std::uint32_t n) { return runs[n].firstCell <= cell; }) -
             1];
    const auto* ids =
        staged<std::uint32_t>(batch.ids) + run.firstId + (cell - run.firstCell) * run.nodes;
    std::uint64_t least = bandOfNan;
    std::uint64_t most = 0;
    for (std::uint32_t node = 0; node < run.nodes; ++node)
    {
      least = std::min<std::uint64_t>(least, bands[ids[node]]);
      most = std::max<std::uint64_t>(most, bands[ids[node]]);
    }
    for (std::uint64_t isovalue = least; most != bandOfNan && isovalue < most; ++isovalue)
    {
      unsigned number =
          handednessOfCell(run.type, [&](int node) { return position(ids[node]); }) < 0
              ? 1U << run.nodes
              : 0;
      for (std::uint32_t node = 0; node < run.nodes; ++node)
        number |= unsigned{bands[ids[node]] > isovalue} << node;
      const CellCase& entry = staged<CellCase>(run.cases)[number];
      for (int corner = 0; corner < entry.cornerCount; ++corner)
      {
        const auto& ends = entry.edges[entry.corners[corner]];
        function((isovalue << StagedPatches::pointBits | ids[ends[0]]) << StagedPatches::pointBits |
                 ids[ends[1]]);
      }
    }
  }

  ISOINDEX_HOST_DEVICE void count(std::uint32_t cell) const
  {
    std::uint32_t corners = 0;
    forEachCorner(cell, [&](std::uint64_t) { ++corners; });
    firstCorner[cell] = corners;
  }

  ISOINDEX_HOST_DEVICE void listCorners(std::uint32_t cell) const
  {
    std::uint32_t corner = firstCorner[cell];
    if (corner < firstCorner[cell + 1])
      forEachCorner(cell,
                    [&](std::uint64_t key)
                    {
                      keys[corner] = key;
                      order[corner] = corner;
                      out.cells[corner++ / 3] = cell;
                    });
  }

  ISOINDEX_HOST_DEVICE bool startsPoint(std::uint32_t sorted) const
  {
    return sorted < cornerCount && (sorted == 0 || keys[sorted - 1] != keys[sorted]);
  }

  ISOINDEX_HOST_DEVICE void markFirst(std::uint32_t sorted) const
  {
    pointsBefore[sorted < cornerCount ? order[sorted] : sorted] = startsPoint(sorted) ? 1 : 0;
  }

  ISOINDEX_HOST_DEVICE void emitPoint(std::uint32_t sorted) const
  {
    if (!startsPoint(sorted))
      return;
    constexpr std::uint64_t mask = (1U << StagedPatches::pointBits) - 1;
    const std::uint32_t point = pointsBefore[order[sorted]];
    const std::uint64_t key = out.keys[point] = keys[sorted];
    const auto inside = static_cast<std::int64_t>(key >> StagedPatches::pointBits & mask);
    const auto outside = static_cast<std::int64_t>(key & mask);
    const double weight = out.weights[point] =
        weightBetween(value(inside), value(outside),
                      staged<double>(batch.isovalues)[key >> 2 * StagedPatches::pointBits]);
    const Point start = position(inside);
    out.positions[point] = plus(start, times(weight, minus(position(outside), start)));
    for (; sorted < cornerCount && keys[sorted] == key; ++sorted)
      out.corners[order[sorted]] = point;
  }

  ISOINDEX_HOST_DEVICE void sumNormals(std::uint32_t sorted) const
  {
    if (!startsPoint(sorted))
      return;
    std::array<float, 3> sum{};
    for (std::uint32_t next = sorted; next < cornerCount && keys[next] == keys[sorted]; ++next)
    {
      const std::uint32_t* at = out.corners + order[next] / 3 * 3;
      const std::array<float, 3> normal =
          normalOf(out.positions[at[0]], out.positions[at[1]], out.positions[at[2]]);
      for (int axis = 0; axis < 3; ++axis)
        sum[axis] += normal[axis];
    }
    out.normalSums[out.corners[order[sorted]]] = sum;
  }

  ISOINDEX_HOST_DEVICE void findStart(std::uint32_t patch) const
  {
    const std::uint32_t corner = firstCorner[staged<std::uint32_t>(batch.firstCells)[patch]];
    out.starts[patch] = {pointsBefore[corner], corner / 3};
  }
};

inline PatchResults cutPatches(Workspace& space, PatchPasses passes)
{
  Arrays& arrays = space.onDevice;
  const StagedPatches batch = passes.batch;
  passes.bands = arrays.make<Band>(batch.pointCount);
  passes.firstCorner = arrays.make<std::uint32_t>(batch.cellCount + 1);
  space.forEach(batch.pointCount,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.classify(n); });
  space.forEach(batch.cellCount + 1,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.count(n); });
  thrust::exclusive_scan(space.policy(), passes.firstCorner,
                         passes.firstCorner + batch.cellCount + 1, passes.firstCorner);

  const std::uint32_t corners = passes.cornerCount =
      space.fetch(passes.firstCorner + batch.cellCount);
  PatchResults& out = passes.out;
  passes.keys = arrays.make<std::uint64_t>(corners);
  passes.order = arrays.make<std::uint32_t>(corners);
  passes.pointsBefore = arrays.make<std::uint32_t>(corners + 1);
  out.cells = arrays.make<std::uint32_t>(corners / 3);
  space.forEach(batch.cellCount,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.listCorners(n); });
  thrust::stable_sort_by_key(space.policy(), passes.keys, passes.keys + corners, passes.order);
  space.forEach(corners + 1,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.markFirst(n); });
  thrust::exclusive_scan(space.policy(), passes.pointsBefore, passes.pointsBefore + corners + 1,
                         passes.pointsBefore);

  const std::uint32_t points = space.fetch(passes.pointsBefore + corners);
  out.starts = arrays.make<PatchResults::Start>(batch.patchCount + 1);
  out.keys = arrays.make<std::uint64_t>(points);
  out.weights = arrays.make<double>(points);
  out.positions = arrays.make<Point>(points);
  out.normalSums = batch.normals ? arrays.make<std::array<float, 3>>(points) : nullptr;
  out.corners = arrays.make<std::uint32_t>(corners);
  space.forEach(corners, [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.emitPoint(n); });
  space.forEach(batch.normals ? corners : 0,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.sumNormals(n); });
  space.forEach(batch.patchCount + 1,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.findStart(n); });

  const PatchResults results{space.download(out.starts, batch.patchCount + 1),
                             space.download(out.keys, points),
                             space.download(out.weights, points),
                             space.download(out.positions, points),
                             space.download(out.normalSums, points),
                             space.download(out.corners, corners),
                             space.download(out.cells, corners / 3)};
  space.stream.wait();
  return results;
}

} // namespace isoindex::device
