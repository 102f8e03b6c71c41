#include "Index/Store/GridReader.h"

#include "Index/Store/FetchBatches.h"
#include "Kernels/Core/OutputBuffer.h"
#include "Kernels/Core/Stride.h"
#include "Kernels/Parallel/OrderedPipeline.h"

namespace isoindex
{

void GridReader::read(const ChannelToFetch& channel, const GridView& out, const Progress& progress)
{
  if (out.box.isEmpty())
    return;
  int level = grid_.coarseLevels;
  while (stride_ % Grid::strideOfLevel(level) != 0)
    --level;
  const BrickGrid bricks = grid_.bricks();
  const auto neededOf = [&](const Box& samples)
  { return stridedBox(samples, stride_).within(out.box); };

  std::vector<MetaCellId> ids;
  MetaCellWalk walk(bricks.counts(), bricks.owners(unstridedBox(out.box, stride_)));
  while (const std::optional<PlacedMetaCell> place = walk.next())
    if (!neededOf(bricks.ownSamples(place->position)).isEmpty() &&
        (!needsMetaCell || needsMetaCell(place->position)))
      ids.push_back(place->id);

  // A meta-cell's cells end before its samples do.
  const bool atCells = channel.content == ChannelToFetch::Content::Cells;
  const auto ownOf = [&](const Index3& at)
  { return atCells ? bricks.corners(at).cells() : bricks.ownSamples(at); };
  const BinSelection selection{.needsSamples = [&](const Box& samples)
                               { return !neededOf(samples).isEmpty(); }};
  Fetch fetch(store_, step_, grid_, {channel}, ids, selection, level);
  FetchBatches batches(fetch, std::size_t{8} << 20);
  const auto copyBatch = [&](std::size_t batch, int& /*work*/)
  {
    const FetchedRange range = batches.read(batch);
    for (const FetchedMetaCell& metaCell : range.metaCells)
      copyBox(stridedView(metaCell.channels.front(), stride_ / Grid::strideOfLevel(level)),
              neededOf(ownOf(metaCell.place.position)), out);
  };
  runOrderedPipeline<int>(
      batches.count(), progress, copyBatch, [](int&) {}, [](int&) {});
  metaCellsRead_ = std::max(metaCellsRead_, fetch.metaCellsRead());
  bytesRead_ += fetch.bytesRead();
}

OwnedView GridReader::read(const ChannelToFetch& channel, const Box& box, const Progress& progress)
{
  // Small arrays go on the heap, because a process has a limited number of mappings.
  const std::size_t bytes = box.isEmpty() ? 0 : box.count() * byteSize(channel.type);
  OwnedView result;
  if (bytes < std::size_t{256} << 10)
  {
    const auto memory = std::make_shared<std::vector<std::byte>>(bytes);
    result = {GridView::packed(channel.type, memory->data(), box), memory};
  }
  else
  {
    const auto memory = std::make_shared<OutputBuffer>();
    memory->reserve(bytes, true);
    result = {GridView::packed(channel.type, memory->as<std::byte>(), box), memory};
  }
  read(channel, result.view, progress);
  return result;
}

} // namespace isoindex
