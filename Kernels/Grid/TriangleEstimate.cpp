#include "Kernels/Grid/TriangleEstimate.h"

#include "Kernels/Grid/Classify.h"

namespace isoindex
{

void estimateTriangles(const GridView& block, const Box& corners, std::span<const double> isovalues,
                       std::span<double> triangles)
{
  // Each cell stands for the edges that start at its first corner.
  const Box cells = corners.cells();
  const auto plane = static_cast<std::size_t>(block.strides[2]);
  const std::size_t words = wordsFor(plane);
  std::vector<Word> bits(4 * words + 4);
  Word* const mask = bits.data();
  Word* const inside = mask + words + 1;
  for (std::int64_t j = cells.begin[1]; j < cells.end[1]; ++j)
    setBits(mask, block.offsetOf({cells.begin[0], j, block.box.begin[2]}), cells.size()[0]);

  const std::int64_t depth = cells.size()[2];
  const std::int64_t taken = std::min<std::int64_t>(depth, 4);
  // A surface has a point on each crossed edge, and about two triangles for each point.
  const double perEdge = (std::ranges::min(corners.size()) > 1 ? 2.0 : 1.0) *
                         static_cast<double>(depth) / static_cast<double>(taken);
  std::ranges::fill(triangles, 0);
  for (std::int64_t sample = 0; sample < taken; ++sample)
  {
    Box planes = block.box;
    planes.begin[2] = cells.begin[2] + (2 * sample + 1) * depth / (2 * taken);
    planes.end[2] = std::min(planes.begin[2] + 2, corners.end[2]);
    for (std::size_t number = 0; number < isovalues.size(); ++number)
    {
      classifySamples(block, planes, planes.count(), isovalues[number], inside);
      int edges = 0;
      for (int axis = 0; axis < 3; ++axis)
        for (std::size_t word = 0; corners.size()[axis] > 1 && word < words; ++word)
          edges +=
              std::popcount(mask[word] & (inside[word] ^
                                          loadBits(inside, word * wordBits + block.strides[axis])));
      triangles[number] += perEdge * edges;
    }
  }
}

} // namespace isoindex
