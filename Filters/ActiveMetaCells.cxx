#include "Filters/ActiveMetaCells.h"

namespace isoindex
{
namespace
{

constexpr std::size_t bytesPerBatch = std::size_t{256} << 10;
constexpr std::size_t mostPerBatch = 256;

/// How far the disk runs ahead of the kernel.
constexpr std::size_t batchesAhead = 32;

bool isConstant(const GridView& view)
{
  return view.strides == Index3{};
}

} // namespace

ActiveMetaCells::ActiveMetaCells(Fetch& fetch, const BrickGrid& grid, std::size_t bytesPerSample,
                                 bool withHidden,
                                 std::span<const std::vector<MetaCellId>> activeByIsovalue)
    : fetch_(fetch), grid_(grid), withHidden_(withHidden), activeByIsovalue_(activeByIsovalue)
{
  perBatch_ = std::clamp<std::size_t>(bytesPerBatch / (grid.mostSamplesWithHalo() * bytesPerSample),
                                      1, mostPerBatch);
}

BrickBatch ActiveMetaCells::load(std::size_t batch)
{
  fetch_.startReading(startOf(batch == 0 ? 0 : batch + batchesAhead),
                      startOf(batch + batchesAhead + 1));
  FetchedRange fetched = fetch_.read(startOf(batch), startOf(batch + 1));

  BrickBatch result{{}, std::move(fetched.storage)};
  result.rows.reserve(fetched.metaCells.size());
  for (FetchedMetaCell& metaCell : fetched.metaCells)
  {
    std::vector<GridView>& views = metaCell.channels;
    if (isConstant(views.front()))
      throw Damage("the search structure lists a meta-cell that is constant");
    BrickRow& row = result.rows.emplace_back();
    row.first = metaCell.place.position;
    row.fields.values = views.front();
    row.fields.carried.assign(views.begin() + 1, views.end() - (withHidden_ ? 1 : 0));
    if (const GridView& mask = views.back();
        withHidden_ && !(isConstant(mask) && *mask.at<std::uint8_t>(mask.box.begin) == 0))
      row.fields.hidden = mask;
    for (std::uint32_t isovalue = 0; isovalue < activeByIsovalue_.size(); ++isovalue)
      if (std::ranges::binary_search(activeByIsovalue_[isovalue], metaCell.place.id))
        row.isovalues.push_back(isovalue);
  }
  return result;
}

} // namespace isoindex
