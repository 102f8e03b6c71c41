#include "Index/Query/ScanAmr.h"

#include "Index/Input/AmrInput.h"
#include "Index/Query/Common/ScalarChoice.h"
#include "Index/Query/Kernel/RunKernel.h"
#include "Kernels/Amr/AmrScan.h"
#include "Kernels/Fields/Magnitude.h"

#include <tbb/parallel_for.h>

#include <set>

namespace isoindex
{

namespace
{

/// The values of this rank's bricks and of their neighbours.
class BricksAtHand
{
public:
  BricksAtHand(Ranks& ranks, const PartInput& part)
      : part_(part), byBrick_(part.hierarchy->bricks().size())
  {
    const std::vector<AmrBrick>& bricks = part.hierarchy->bricks();
    std::vector<const Slab*> byBox(part.hierarchy->boxes().size());
    for (std::uint32_t brick = 0; brick < bricks.size(); ++brick)
    {
      const std::uint32_t box = bricks[brick].box;
      if (!part.boxHolders.empty() && part.boxHolders[box] != ranks.rank())
        continue;
      if (byBox[box] == nullptr)
        byBox[box] = &slabs_.emplace_back(part.pullBox(box));
      byBrick_[brick] = byBox[box];
      // If every rank has all boxes, each takes a share.
      if (!part.boxHolders.empty() || std::ssize(bricks) * ranks.rank() / ranks.count() <= brick)
        if (!part.boxHolders.empty() ||
            brick < std::ssize(bricks) * (ranks.rank() + 1) / ranks.count())
          own.push_back(brick);
    }
    if (!part.boxHolders.empty())
      fetchNeighbours(ranks);
  }

  /// `viewOf(slab)` gives a brick's view.
  template <typename ViewOf>
  AmrChannel channel(bool atPoints, ViewOf viewOf) const
  {
    AmrChannel result{atPoints, std::vector<GridView>(byBrick_.size())};
    for (std::size_t brick = 0; brick < byBrick_.size(); ++brick)
      if (byBrick_[brick] != nullptr)
        result.byBrick[brick] = viewOf(*byBrick_[brick]);
    return result;
  }

  AmrChannel component(std::size_t field, int number) const
  {
    return channel(!part_.fields[field].field.atCells(),
                   [&](const Slab& slab) { return slab.fields[field][number]; });
  }

  /// Of the first field. It is computed for the bricks whose buffer is empty.
  AmrChannel magnitude(std::vector<Column::Buffer>& buffers) const
  {
    AmrChannel result = component(0, 0);
    buffers.resize(byBrick_.size());
    tbb::parallel_for(std::size_t{0}, byBrick_.size(),
                      [&](std::size_t brick)
                      {
                        const Box& cells = part_.hierarchy->bricks()[brick].cells;
                        const Box extent =
                            result.atPoints ? part_.hierarchy->levels().nodesOf(cells) : cells;
                        if (byBrick_[brick] == nullptr)
                          return;
                        if (buffers[brick].empty())
                          magnitudeOf(byBrick_[brick]->fields[0], extent, buffers[brick]);
                        result.byBrick[brick] =
                            GridView::packed(interpolatedType(result.byBrick[brick].type),
                                             buffers[brick].data(), extent);
                      });
    return result;
  }

  std::vector<std::uint32_t> own;

private:
  void fetchNeighbours(Ranks& ranks)
  {
    const AmrHierarchy& hierarchy = *part_.hierarchy;
    std::vector<std::set<std::uint32_t>> wanted(ranks.count());
    for (const std::uint32_t brick : own)
      for (const Neighbourhood::Piece& piece :
           Neighbourhood(hierarchy, brick, hierarchy.levelOf(brick), false).pieces)
        if (byBrick_[piece.brick] == nullptr)
          wanted[part_.boxHolders[hierarchy.bricks()[piece.brick].box]].insert(piece.brick);

    std::vector<Message> messages(ranks.count());
    for (int rank = 0; rank < ranks.count(); ++rank)
      for (const std::uint32_t brick : wanted[rank])
        messages[rank].put(brick);
    std::vector<Message> answers(ranks.count());
    for (int rank = 0; Message & request : ranks.exchange(std::move(messages)))
    {
      while (request.hasMore())
      {
        const auto brick = request.take<std::uint32_t>();
        putAmrValues(part_, *byBrick_[brick], hierarchy.bricks()[brick].cells, answers[rank]);
      }
      ++rank;
    }
    received_ = ranks.exchange(std::move(answers));
    for (int rank = 0; rank < ranks.count(); ++rank)
      for (const std::uint32_t brick : wanted[rank])
        byBrick_[brick] = &slabs_.emplace_back(
            takeAmrValues(part_, hierarchy.bricks()[brick].cells, received_[rank]));
  }

  const PartInput& part_;
  std::deque<Slab> slabs_;
  std::vector<const Slab*> byBrick_; ///< Null for one that is not at hand.
  std::vector<Message> received_;
};

/// Whether a brick may have cells that the query takes, judged without its values.
bool mayBeTaken(const AmrHierarchy& hierarchy, std::uint32_t brick, const Query& query)
{
  const int level = hierarchy.levelOf(brick);
  if (level > hierarchy.levels().finestAt(query.stride))
    return false;
  if (query.filter.region &&
      !query.filter.region->meets(Neighbourhood(hierarchy, brick, level, false).bounds()))
    return false;
  if (!query.plane || !query.isovalues)
    return true;
  const ValueRange distances = query.plane->distancesIn(hierarchy.boundsOf(brick));
  return std::ranges::any_of(*query.isovalues,
                             [&](double offset) {
                               return distances.meets({offset, offset});
                             });
}

} // namespace

PartResult scanAmr(Ranks& ranks, const PartInput& part, const Query& query, ScanCache& cache,
                   const KernelResources& resources, const Progress& progress)
{
  const AmrHierarchy& hierarchy = *part.hierarchy;
  BricksAtHand bricks(ranks, part);
  KernelInput input{.shape = &part.shape,
                    .coordinateType = part.coordinateType,
                    .sharing = ranks.isAlone() ? PointKeys::None : PointKeys::ByPosition};
  AmrChannels channels;
  if (query.hasField())
  {
    const Field& field = part.fields.front().field;
    const ChosenScalar chosen = chooseScalar(query, {&field, 1}, true).value_or(ChosenScalar());
    input.scalar = chosen.scalar;
    channels.values = chosen.component < field.components ? bricks.component(0, chosen.component)
                                                          : bricks.magnitude(cache.scalars);
    if (cache.ofAmrBricks.empty())
      cache.ofAmrBricks = rangesOfBricks(hierarchy, *channels.values);
  }
  for (std::size_t field = query.hasField() ? 1 : 0; field < part.fields.size(); ++field)
  {
    input.carry(part.fields[field].field);
    for (int component = 0; component < part.fields[field].field.components; ++component)
      channels.carried.push_back(bricks.component(field, component));
  }
  static constexpr std::uint8_t shown = 0;
  if (part.hasGhostFlags)
    channels.hidden = bricks.channel(
        false,
        [](const Slab& slab) {
          return slab.ghostFlags.value_or(GridView{ScalarType::UInt8, &shown, {}, {}});
        });

  const bool isContour = query.hasField() && query.isovalues;
  std::erase_if(bricks.own,
                [&](std::uint32_t brick)
                {
                  return !mayBeTaken(hierarchy, brick, query) ||
                         (query.isovalues && query.isovalues->empty()) ||
                         (query.hasField() && !isContour &&
                          !cache.ofAmrBricks[brick].meets(query.filter.range));
                });
  const int finest = hierarchy.levels().finestAt(query.stride);
  input.amr = std::make_unique<AmrScan>(part.hierarchy, finest, bricks.own, std::move(channels),
                                        isContour ? *query.isovalues : std::vector<double>(),
                                        cache.ofAmrBricks);
  PartResult result = runKernel(input, query, resources, progress);
  result.report.stride = hierarchy.levels().strideOf(finest);
  return result;
}

} // namespace isoindex
