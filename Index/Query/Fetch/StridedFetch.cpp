#include "Index/Query/Fetch/StridedFetch.h"

#include "Index/Store/GridBounds.h"
#include "Index/Store/GridReader.h"
#include "Index/System/AvailableMemory.h"
#include "Kernels/Core/Stride.h"
#include "Kernels/Grid/ChosenBricks.h"
#include "Kernels/Grid/FullScan.h"

namespace isoindex
{
namespace
{

/// A set of positions in a grid of bricks or meta-cells.
class PositionSet
{
public:
  explicit PositionSet(const Index3& counts) : counts_(counts), flags_(product(counts)) {}

  void add(const Box& box)
  {
    forEachIndex(box, [&](const Index3& at) { flags_[numberOf(at)] = true; });
  }

  bool has(const Index3& at) const { return flags_[numberOf(at)]; }

private:
  std::int64_t numberOf(const Index3& at) const
  {
    return at[0] + counts_[0] * (at[1] + counts_[1] * at[2]);
  }

  Index3 counts_;
  std::vector<bool> flags_;
};

} // namespace

StridedFetch::StridedFetch(Store& store, const PartSearch& found, const Query& query,
                           int ranksOnNode)
    : store_(store), found_(found), query_(query), ranksOnNode_(ranksOnNode),
      grid_(store.grid(found.channel)), shape_(stridedShape(grid_, query.stride)),
      bricks_(shape_.image.dimensions, FullScan::defaultBrick), active_(findBricks())
{
}

/// Between the corners of a crossed coarse cell lies a crossed fine one, unless NaN is in the way.
std::vector<Index3> StridedFetch::findBricks() const
{
  const BrickGrid metaCells = grid_.bricks();
  const Box all{{}, bricks_.counts()};
  PositionSet chosen(bricks_.counts());
  if (!store_.channel(found_.channel).isFinite)
    chosen.add(all);
  for (const MetaCellId id : found_.active.metaCells)
  {
    if (id >= grid_.metaCellCount())
      throw store_.damaged("a search structure",
                           "it lists a meta-cell that the grid does not have");
    Box samples =
        stridedBox(metaCells.corners(metaCellPosition(metaCells.counts(), id)), query_.stride);
    chosen.add(bricks_.owners(samples.grown(1, 0, {{}, bricks_.samples()})));
  }
  const std::optional<Bounds>& region = query_.filter.region;
  std::vector<Index3> bricks;
  forEachIndex(all,
               [&](const Index3& at)
               {
                 if (chosen.has(at) && (!region || shape_.kind == GridKind::Curvilinear ||
                                        boundsOf(shape_, bricks_.corners(at)).meets(*region)))
                   bricks.push_back(at);
               });
  return bricks;
}

std::span<const Index3> StridedFetch::ownBricks() const
{
  const auto startOf = [&](int piece)
  { return active_.begin() + std::ssize(active_) * piece / query_.piece.count; };
  return {startOf(query_.piece.number), startOf(query_.piece.number + 1)};
}

std::vector<Index3> StridedFetch::surroundings() const
{
  if (!query_.isStreamed || query_.piece.ghostLevels == 0)
    return {};
  const std::int64_t rings =
      query_.piece.ghostLevels / std::ranges::min(bricks_.cellsPerBrick()) + 1;
  PositionSet own(bricks_.counts());
  PositionSet near(bricks_.counts());
  for (const Index3& at : ownBricks())
  {
    const Box box{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
    own.add(box);
    near.add(box.grown(rings, rings, {{}, bricks_.counts()}));
  }
  std::vector<Index3> bricks;
  std::ranges::copy_if(active_, std::back_inserter(bricks),
                       [&](const Index3& at) { return near.has(at) && !own.has(at); });
  return bricks;
}

void StridedFetch::run(std::span<const Index3> bricks, const Progress& progress,
                       QueryReport& report, const std::function<void(KernelInput&)>& kernel) const
{
  KernelInput input{.shape = &shape_, .scalar = found_.chosen.scalar};
  const ChannelPlan plan = planChannels(store_, found_, query_, input);
  setSharing(found_, query_, input);

  Box box = bricks.empty() ? Box() : bricks_.withHalo(bricks.front());
  PositionSet needed(grid_.bricks().counts());
  for (const Index3& brick : bricks)
  {
    box = box.joined(bricks_.withHalo(brick));
    needed.add(grid_.bricks().owners(unstridedBox(bricks_.withHalo(brick), query_.stride)));
  }
  std::size_t bytes = 0;
  for (const ChannelToFetch& channel : plan.channels)
    bytes += box.count() * byteSize(channel.type);
  if (bytes > std::size_t{64} << 20 && bytes > availableMemory(ranksOnNode_))
    throw Error("The samples for this Stride would take " + std::to_string(bytes >> 20U) +
                " MiB, which does not fit in memory. Choose a larger Stride, or 1.");

  GridReader reader(store_, found_.channel.step, grid_, query_.stride);
  reader.needsMetaCell = [&](const Index3& at) { return needed.has(at); };
  std::vector<GridView> views;
  std::vector<std::shared_ptr<const void>> storage;
  for (const ChannelToFetch& channel : plan.channels)
  {
    const bool atCells = channel.content == ChannelToFetch::Content::Cells && !box.isEmpty();
    OwnedView read = reader.read(channel, atCells ? box.cells() : box,
                                 stepProgress(progress, views.size(), plan.channels.size()));
    views.push_back(read.view);
    storage.push_back(std::move(read.storage));
  }
  report.metaCellsRead += reader.metaCellsRead();
  report.bytesRead += reader.bytesRead();

  input.bricks = std::make_unique<ChosenBricks>(
      bricks_, bricks, bricks.empty() ? GridFields() : plan.fieldsOf(views, shape_),
      found_.byIsovalue.size());
  kernel(input);
}

} // namespace isoindex
