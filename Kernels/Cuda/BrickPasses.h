// Marching cubes over a batch of bricks, with a thread for each sample (Wang and Chiang 2009,
// section 3.2.3). Unlike the paper's, its output is welded: edges are sorted by seam, and the host
// numbers the seams between counting and emitting.
#pragma once

#include "Kernels/Cuda/BrickPoints.h"
#include "Kernels/Cuda/Runtime.h"
#include "Kernels/Grid/Crossings.h"

#include <thrust/binary_search.h>
#include <thrust/scan.h>
#include <thrust/sort.h>

namespace isoindex::device
{

/// The arrays of a batch, and the per-thread code of each pass.
struct BrickPasses
{
  static constexpr std::uint8_t isInside = 1;
  static constexpr std::uint8_t isNan = 2;

  StagedBricks batch;
  const std::byte* bytes = nullptr;

  // One entry for each sample. A brick's entries start at a multiple of `samplesEach`.
  std::uint8_t* classes = nullptr;
  std::uint8_t* crossedAxes = nullptr;
  std::uint64_t* counts =
      nullptr; ///< Edges in the low half, triangles in the high. Later their prefix sums.

  // For each crossed edge. `seams` and `order` get sorted.
  std::uint32_t edgeCount = 0;
  std::uint32_t* edges = nullptr;
  std::uint32_t* seams = nullptr; ///< The brick, the seam and the axis.
  std::uint32_t* order = nullptr;
  std::int64_t* ids = nullptr;

  std::uint32_t triangleCount = 0;
  std::uint32_t* firstEdgeOfSeam = nullptr;
  const SeamIds* seamIds = nullptr;
  BrickOrder wanted{};
  BrickResults out{};

  struct Place
  {
    Brick brick;
    Local at;
    Local strides;
    std::uint32_t firstOfBrick;

    ISOINDEX_HOST_DEVICE std::uint32_t sampleOf(const Local& index) const
    {
      return firstOfBrick + Brick::offsetOf(strides, index);
    }

    /// Whether the sample is one of the brick's corners, and is not the last along any axis in the
    /// mask.
    ISOINDEX_HOST_DEVICE bool starts(int axes) const
    {
      bool within = true;
      for (int axis = 0; axis < 3; ++axis)
        within &= at[axis] >= brick.own.cornersBegin[axis] &&
                  at[axis] + (axes >> axis & 1) < brick.own.cornersEnd[axis];
      return within;
    }
  };

  ISOINDEX_HOST_DEVICE Brick brickAt(std::uint32_t number) const
  {
    return {batch, bytes, reinterpret_cast<const StagedBrick*>(bytes + batch.bricks)[number]};
  }

  ISOINDEX_HOST_DEVICE Place placeOf(std::uint32_t sample) const
  {
    const Brick brick = brickAt(sample / batch.samplesEach);
    const auto within = static_cast<int>(sample % batch.samplesEach);
    const int row = brick.own.size[0];
    const int plane = row * brick.own.size[1];
    return {brick,
            {within % row, within % plane / row, within / plane},
            {1, row, plane},
            sample - within};
  }

  ISOINDEX_HOST_DEVICE bool isVisible(const Place& place, const Local& cell) const
  {
    const StagedBrick& own = place.brick.own;
    for (int axis = 0; axis < 3; ++axis)
      if (cell[axis] < 0 || cell[axis] + 1 >= own.size[axis])
        return false;
    for (int corner = 0; corner < 8; ++corner)
      if ((classes[place.sampleOf(cornerOf(cell, corner))] & isNan) != 0)
        return false;
    return bytes[own.hidden.offset + Brick::offsetOf(own.hidden.strides, cell)] == std::byte{0};
  }

  ISOINDEX_HOST_DEVICE bool isCrossed(const Place& place, int axis) const
  {
    if (!place.starts(1 << axis) ||
        classes[place.sampleOf(place.at)] == classes[place.sampleOf(moved(place.at, axis, 1))])
      return false;
    for (int side = 0; side < 4; ++side)
      if (isVisible(place, moved(moved(place.at, (axis + 1) % 3, -(side & 1)), (axis + 2) % 3,
                                 -(side >> 1))))
        return true;
    return false;
  }

  ISOINDEX_HOST_DEVICE CaseTable::Case caseOf(const Place& place) const
  {
    int number = 0;
    for (int corner = 0; corner < 8; ++corner)
      number |= (classes[place.sampleOf(cornerOf(place.at, corner))] & isInside) << corner;
    return reinterpret_cast<const CaseTable::Case*>(bytes + batch.cases)[number];
  }

  /// Copies one tile from the batch into its resident block.
  ISOINDEX_HOST_DEVICE void addTile(std::uint32_t number) const
  {
    const StagedBrick& own = brickAt(number / batch.tilesEach).own;
    const StagedTiles& tiles = own.tiles;
    const std::uint32_t tile = number % batch.tilesEach;
    if (tiles.addsBins &&
        static_cast<int>(tile) < tiles.counts[0] * tiles.counts[1] * tiles.counts[2])
      tiles.binOfTile[tile] = static_cast<std::uint8_t>(bytes[tiles.addedBins + tile]);
    if (tile >= tiles.addedCount)
      return;
    const std::size_t start =
        reinterpret_cast<const std::uint32_t*>(bytes + tiles.addedStarts)[tile];
    const std::size_t rowBytes = tileSide * batch.sampleBytes;
    const std::byte* from = bytes + tiles.addedSamples + tile * tileSamples * batch.sampleBytes;
    for (int row = 0; row < tileSide * tileSide; ++row, from += rowBytes)
      memcpy(tiles.samples + (start + Brick::offsetOf(own.values.strides, {0, row % 4, row / 4})) *
                                 batch.sampleBytes,
             from, rowBytes);
  }

  ISOINDEX_HOST_DEVICE void classify(std::uint32_t sample) const
  {
    const Place place = placeOf(sample);
    if (place.at[2] >= place.brick.own.size[2])
      return;
    if (const StagedTiles& tiles = place.brick.own.tiles; tiles.samples != nullptr)
    {
      const auto tile =
          place.at[0] / tileSide +
          tiles.counts[0] * (place.at[1] / tileSide + tiles.counts[1] * (place.at[2] / tileSide));
      if (const auto side =
              static_cast<StagedTiles::Side>(bytes[tiles.sides + tiles.binOfTile[tile]]);
          side != StagedTiles::either)
      {
        classes[sample] = side == StagedTiles::inside ? isInside : 0;
        return;
      }
    }
    const Sample value = place.brick.value(place.at);
    classes[sample] = std::isnan(value.most)                    ? isNan
                      : value.reaches(place.brick.own.isovalue) ? isInside
                                                                : 0;
  }

  /// There is one more count than there are samples, for the totals.
  ISOINDEX_HOST_DEVICE void count(std::uint32_t sample) const
  {
    std::uint64_t sum = 0;
    int axes = 0;
    if (sample < batch.count * batch.samplesEach)
    {
      const Place place = placeOf(sample);
      for (int axis = 0; axis < 3; ++axis)
        if (isCrossed(place, axis))
        {
          axes |= 1 << axis;
          ++sum;
        }
      if (const std::uint64_t triangles = place.starts(7) ? caseOf(place).count : 0;
          triangles > 0 && isVisible(place, place.at))
        sum += triangles << 32U;
    }
    crossedAxes[sample] = static_cast<std::uint8_t>(axes);
    counts[sample] = sum;
  }

  ISOINDEX_HOST_DEVICE std::uint32_t edgeAt(std::uint32_t sample, int axis) const
  {
    const unsigned before = crossedAxes[sample] & ((1U << axis) - 1);
    return static_cast<std::uint32_t>(counts[sample]) + (before & 1U) + (before >> 1U);
  }

  ISOINDEX_HOST_DEVICE void listEdges(std::uint32_t sample) const
  {
    for (int axis = 0; crossedAxes[sample] >> axis != 0; ++axis)
    {
      if ((crossedAxes[sample] >> axis & 1) == 0)
        continue;
      const Place place = placeOf(sample);
      const StagedBrick& own = place.brick.own;
      int seam = 0;
      for (int side = 2; side >= 0; --side)
      {
        const bool isLow =
            side != axis && own.cornersBegin[side] > 0 && place.at[side] == own.cornersBegin[side];
        const bool isHigh =
            own.cornersEnd[side] < own.size[side] && place.at[side] + 1 == own.cornersEnd[side];
        seam = 3 * seam + (isLow ? 0 : isHigh ? 2 : 1);
      }
      const std::uint32_t edge = edgeAt(sample, axis);
      edges[edge] =
          place.at[0] | place.at[1] << 8 | place.at[2] << 16 | axis << EdgeBits::axisShift;
      seams[edge] = (sample / batch.samplesEach * seamCount + seam) * 3 + axis;
      order[edge] = edge;
    }
  }

  ISOINDEX_HOST_DEVICE void findSeam(std::uint32_t seam) const
  {
    firstEdgeOfSeam[seam] = static_cast<std::uint32_t>(
        thrust::lower_bound(thrust::seq, seams, seams + edgeCount, 3 * seam) - seams);
  }

  ISOINDEX_HOST_DEVICE void emitPoint(std::uint32_t sorted) const
  {
    const std::uint32_t seam = seams[sorted] / 3;
    const std::int64_t id = ids[order[sorted]] =
        seamIds[seam].first + (sorted - firstEdgeOfSeam[seam]);
    if (!seamIds[seam].isOwned)
      return;
    const auto edge = static_cast<int>(edges[order[sorted]]);
    const EdgePoint point =
        brickAt(seam / seamCount)
            .pointOn({edge & 255, edge >> 8 & 255, edge >> 16 & 255}, edge >> EdgeBits::axisShift,
                     wanted.normals || wanted.gradients);
    const std::int64_t slot = id - wanted.firstPoint;
    if (wanted.doublePoints)
      reinterpret_cast<Point*>(out.points)[slot] = point.position;
    else
      reinterpret_cast<std::array<float, 3>*>(out.points)[slot] = narrowed(point.position);
    if (wanted.normals)
      out.normals[slot] = narrowed(point.normal);
    if (wanted.gradients)
      out.gradients[slot] = narrowed(point.gradient);
    if (!wanted.edges)
      return;
    out.edges[slot] = edge;
    out.weights[slot] = point.weight;
  }

  ISOINDEX_HOST_DEVICE void emitTriangles(std::uint32_t sample) const
  {
    const std::uint64_t first = counts[sample] >> 32U;
    if (first == counts[sample + 1] >> 32U)
      return;
    const Place place = placeOf(sample);
    const CaseTable::Case found = caseOf(place);
    const auto* table = reinterpret_cast<const CaseTable::Corners*>(bytes + batch.triangles);
    for (std::uint32_t number = 0; number < found.count; ++number)
    {
      for (int corner = 0; corner < 3; ++corner)
      {
        const int code = table[found.first + number][corner];
        const std::int64_t id = ids[edgeAt(place.sampleOf(cornerOf(place.at, code / 3)), code % 3)];
        const std::uint64_t slot = 3 * (first + number) + corner;
        if (wanted.wideIds)
          reinterpret_cast<std::int64_t*>(out.connectivity)[slot] = id;
        else
          reinterpret_cast<std::int32_t*>(out.connectivity)[slot] = static_cast<std::int32_t>(id);
      }
      if (wanted.cells)
        out.cells[first + number] = sample - place.firstOfBrick;
    }
  }
};

inline BrickCounts countBricks(Workspace& space, BrickPasses& kept)
{
  BrickPasses passes = kept;
  const std::uint32_t bricks = passes.batch.count;
  const std::uint32_t samples = bricks * passes.batch.samplesEach;
  passes.classes = space.onDevice.make<std::uint8_t>(samples);
  passes.crossedAxes = space.onDevice.make<std::uint8_t>(samples + 1);
  passes.counts = space.onDevice.make<std::uint64_t>(samples + 1);
  space.forEach(bricks * passes.batch.tilesEach,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.addTile(n); });
  space.forEach(samples, [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.classify(n); });
  space.forEach(samples + 1, [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.count(n); });
  thrust::exclusive_scan(space.policy(), passes.counts, passes.counts + samples + 1, passes.counts);

  const std::uint64_t totals = space.fetch(passes.counts + samples);
  passes.edgeCount = static_cast<std::uint32_t>(totals);
  passes.triangleCount = static_cast<std::uint32_t>(totals >> 32U);
  for (std::uint32_t** list : {&passes.edges, &passes.seams, &passes.order})
    *list = space.onDevice.make<std::uint32_t>(passes.edgeCount);
  passes.firstEdgeOfSeam = space.onDevice.make<std::uint32_t>(bricks * seamCount + 1);
  auto* const firstTriangle = space.onDevice.make<std::uint32_t>(bricks + 1);
  space.forEach(samples, [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.listEdges(n); });
  thrust::stable_sort_by_key(space.policy(), passes.seams, passes.seams + passes.edgeCount,
                             passes.order);
  space.forEach(bricks * seamCount + 1,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.findSeam(n); });
  space.forEach(bricks + 1, [passes, firstTriangle] ISOINDEX_HOST_DEVICE(std::uint32_t n)
                { firstTriangle[n] = passes.counts[n * passes.batch.samplesEach] >> 32U; });

  const BrickCounts counts{space.download(passes.firstEdgeOfSeam, bricks * seamCount + 1),
                           space.download(firstTriangle, bricks + 1)};
  space.stream.wait();
  kept = passes;
  return counts;
}

inline BrickResults emitBricks(Workspace& space, BrickPasses passes, std::span<const SeamIds> seams,
                               const BrickOrder& order)
{
  auto* const staged = space.pinned.make<SeamIds>(seams.size());
  auto* const seamIds = space.onDevice.make<SeamIds>(seams.size());
  std::ranges::copy(seams, staged);
  space.stream.copy(seamIds, staged, seams.size_bytes());

  const std::size_t points = order.pointCount;
  const std::size_t triangles = passes.triangleCount;
  const std::size_t pointBytes = points * (order.doublePoints ? 24 : 12);
  const std::size_t idBytes = triangles * (order.wideIds ? 24 : 12);
  Arrays& arrays = space.onDevice;
  passes.seamIds = seamIds;
  passes.wanted = order;
  passes.ids = arrays.make<std::int64_t>(passes.edgeCount);
  const BrickResults& out =
      passes.out = {arrays.make<std::byte>(pointBytes),
                    order.normals ? arrays.make<std::array<float, 3>>(points) : nullptr,
                    order.gradients ? arrays.make<std::array<float, 3>>(points) : nullptr,
                    order.edges ? arrays.make<std::uint32_t>(points) : nullptr,
                    order.edges ? arrays.make<double>(points) : nullptr,
                    arrays.make<std::byte>(idBytes),
                    order.cells ? arrays.make<std::uint32_t>(triangles) : nullptr};
  space.forEach(passes.edgeCount,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.emitPoint(n); });
  space.forEach(passes.batch.count * passes.batch.samplesEach,
                [passes] ISOINDEX_HOST_DEVICE(std::uint32_t n) { passes.emitTriangles(n); });

  const BrickResults results{
      space.download(out.points, pointBytes), space.download(out.normals, points),
      space.download(out.gradients, points),  space.download(out.edges, points),
      space.download(out.weights, points),    space.download(out.connectivity, idBytes),
      space.download(out.cells, triangles)};
  space.stream.wait();
  return results;
}

} // namespace isoindex::device
