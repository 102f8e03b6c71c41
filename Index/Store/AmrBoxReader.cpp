#include "Index/Store/AmrBoxReader.h"

#include "Kernels/Amr/Neighbourhood.h"

namespace isoindex
{

Box AmrBoxReader::extentOf(const ChannelToFetch& channel, std::size_t box) const
{
  const Box& cells = hierarchy_->boxes()[box].cells;
  return channel.content == ChannelToFetch::Content::Cells ? cells
                                                           : hierarchy_->levels().nodesOf(cells);
}

void AmrBoxReader::read(const ChannelToFetch& channel, std::size_t box, const GridView& out)
{
  const std::vector<MetaCellId> ids(bricks_[box].begin(), bricks_[box].end());
  Fetch fetch(store_, step_, grid_, {channel}, ids);
  for (std::size_t number = 0; number < fetch.size(); ++number)
  {
    const FetchedRange range = fetch.read(number, number + 1);
    const FetchedMetaCell& brick = range.metaCells.front();
    const Box& cells = hierarchy_->bricks()[brick.place.id].cells;
    if (channel.content == ChannelToFetch::Content::Cells)
      copyBox(brick.channels.front(), cells, out);
    else
      copyNodes(hierarchy_->levels(), cells, brick.channels.front(), out);
  }
  bytesRead_ += fetch.bytesRead();
}

} // namespace isoindex
