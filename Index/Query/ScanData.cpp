#include "Index/Query/ScanData.h"

#include "Index/Input/Channels.h"
#include "Index/Input/GatherGrid.h"
#include "Index/Query/Common/ScalarChoice.h"
#include "Index/Query/Kernel/RunKernel.h"
#include "Index/Query/Kernel/StridedPiece.h"
#include "Index/Query/Pieces/JoinPieces.h"
#include "Index/Query/ScanAmr.h"
#include "Index/Store/Error.h"
#include "Kernels/Mesh/MeshScan.h"

#include <set>

namespace isoindex
{
namespace
{

constexpr std::size_t memoryForSeams = std::size_t{256} << 20;

/// The blocks that have the query's field. Each has that field first, and then the carried ones.
/// A query without a field takes all blocks.
struct ChosenBlocks
{
  ChosenBlocks(Ranks& ranks, const ScanInput& input, const Query& query) : layout(input.layout)
  {
    std::set<std::string> offered;
    std::size_t number = 0;
    for (LayoutNode& node : layout.nodes)
    {
      if (node.kind != LayoutNode::Kind::Part)
        continue;
      const auto& [fields, view] = input.blocks[number++];
      for (const Field& field : fields)
        offered.insert(field.name);
      const std::optional<ChosenScalar> chosen =
          query.hasField() ? chooseScalar(query, fields) : ChosenScalar();
      if (!chosen)
      {
        node.kind = LayoutNode::Kind::Empty;
        continue;
      }
      std::vector<FieldInput> taken;
      if (query.hasField())
        taken.emplace_back(fields[chosen->field]);
      for (const Field& field : fields)
        if (query.carries(field, chosen->origin))
          taken.emplace_back(field);
      parts.push_back(view(std::move(taken)));
      numbers.push_back(number - 1);
    }
    if (!ranks.any(!parts.empty()) && !input.blocks.empty())
      throw Error("its input has no numeric field \"" + query.field + "\". It has " +
                  quoted(offered) + ".");
  }

  Layout layout;
  std::vector<PartInput> parts;
  std::vector<std::size_t> numbers; ///< The index of each among the input's blocks.
};

/// Opens the parts of all ranks for the kernels.
class Scan
{
public:
  Scan(Ranks& ranks, ChosenBlocks& choice, const Query& query) : query_(query)
  {
    DistributedStep step = mergeHierarchies(ranks, choice.layout, std::move(choice.parts));
    const std::vector<Layout::Group> groups = step.layout.groups();
    for (DistributedPart& part : step.parts)
    {
      if (part.firstFieldDiffers && query.hasField())
        throw BadMesh(part.conflict);
      const ChosenScalar chosen =
          query.hasField()
              ? chooseScalar(query, {&part.input.fields[0].field, 1}).value_or(ChosenScalar())
              : ChosenScalar();
      // With a stride, the piece's last cell also reaches into the next piece.
      const std::int64_t strides = (query.needsNeighbours() ? 1 : 0) + (query.stride > 1 ? 1 : 0);
      addGhostLayers(ranks, strides * query.stride + (chosen.averaged ? 1 : 0), part);
      const Layout::Group group = groups[parts_.size()];
      const bool isOneVolume =
          !part.whole.isMesh() && part.whole.image.isVolume() && part.conflict.empty();
      const PointKeys sharing = group.hasSeveral               ? PointKeys::ByPosition
                                : part.rankExtents.size() == 1 ? PointKeys::None
                                : isOneVolume                  ? PointKeys::ByIds
                                                               : PointKeys::ByPosition;
      infos_.push_back(
          {chosen, group.number, sharing, part.isHere,
           part.conflict.empty() && part.rankExtents.size() > 1 ? part.whole : part.input.shape});
      parts_.push_back(std::move(part.input));
    }
    channels_ = std::make_unique<Channels>(ranks, parts_, memoryForSeams);
  }

  std::size_t size() const { return parts_.size(); }

  /// Collective. Call it before `open`, unless the scalar is already cached.
  void prepare(std::size_t number) { channels_->prepare(number, specOf(infos_[number].chosen)); }

  bool isHere(std::size_t number) const { return infos_[number].isHere; }

  /// The part must be here. Returns none if the stride leaves no sample of it.
  std::optional<KernelInput> open(std::size_t number, Column::Buffer& cached, ScanRanges& ranges)
  {
    PartInfo& info = infos_[number];

    const PartInput& part = parts_[number];
    KernelInput result{.shape = &part.shape,
                       .coordinateType = part.coordinateType,
                       .scalar = info.chosen.scalar,
                       .group = info.group,
                       .sharing = info.sharing};
    for (const FieldInput& input : std::span(part.fields).subspan(firstCarried()))
      result.carry(input.field);

    const ArrayView values =
        query_.hasField() ? scalarOf(number, info.chosen, cached) : ArrayView();
    if (part.shape.isMesh())
    {
      result.patches = patchesOf(part, values, info.chosen.scalar.atCells());
      return result;
    }
    GridFields fields = gridFieldsOf(part, values, info.chosen.scalar.atCells());
    if (query_.stride > 1)
    {
      result.shape = &info.strided.emplace(info.whole, part.shape, query_.stride, fields).shape;
      if (product(result.shape->image.dimensions) == 0)
        return std::nullopt;
    }
    // Only Flying Edges takes the isovalues a few at a time.
    const bool byIsovalue = query_.isovalues && result.shape->image.isVolume();
    auto scan = std::make_unique<FullScan>(result.shape->image.dimensions, std::move(fields),
                                           byIsovalue ? query_.isovalues->size() : 1);
    if (query_.hasField())
      scan->useRanges(ranges);
    result.bricks = std::move(scan);
    return result;
  }

private:
  struct PartInfo
  {
    ChosenScalar chosen;
    std::uint32_t group = 0;
    PointKeys sharing = PointKeys::None;
    bool isHere = true;
    GridShape whole{};
    std::optional<StridedPiece> strided{};
  };

  std::size_t firstCarried() const { return query_.hasField() ? 1 : 0; }

  static ChannelSpec specOf(const ChosenScalar& chosen)
  {
    return {0, chosen.component, chosen.averaged};
  }

  /// Returns the scalar as a contiguous array.
  ArrayView scalarOf(std::size_t number, const ChosenScalar& chosen, Column::Buffer& cached)
  {
    const PartInput& part = parts_[number];
    const ChannelSpec spec = specOf(chosen);
    std::array<Column::Buffer, 2> buffers;
    if (!chosen.averaged && part.columns[0].size() == 1)
      return part.columns[0][0].window(0, part.columns[0][0].size, buffers[0]);
    if (cached.empty() && chosen.averaged && !part.shape.isMesh())
    {
      const Box samples{{}, part.shape.image.dimensions};
      channels_->view(number, spec, part.pull(samples), samples, buffers);
      cached = std::move(buffers[1]);
    }
    else if (cached.empty())
    {
      const Column column = channels_->column(number, spec);
      const ArrayView values = column.window(0, column.size, buffers[0]);
      if (column.inMemory)
      {
        buffers[0].resize(column.size * byteSize(column.type));
        packValues(values, column.size, buffers[0].data());
      }
      cached = std::move(buffers[0]);
    }
    return {chosen.scalar.type, cached.data()};
  }

  std::unique_ptr<PatchSource> patchesOf(const PartInput& part, const ArrayView& values,
                                         bool atCells) const
  {
    const auto all = [](const Column& column)
    {
      Column::Buffer unused;
      return column.window(0, column.size, unused);
    };
    MeshPatch whole;
    whole.pointCount = part.mesh.pointCount;
    whole.values = values;
    std::ranges::transform(part.mesh.coordinates, whole.coordinates.begin(), all);
    for (std::size_t field = firstCarried(); field < part.fields.size(); ++field)
      std::ranges::transform(part.columns[field],
                             std::back_inserter(part.fields[field].field.atCells()
                                                    ? whole.cellFields
                                                    : whole.pointFields),
                             all);
    return std::make_unique<MeshScan>(part.mesh, std::move(whole), atCells);
  }

  GridFields gridFieldsOf(const PartInput& part, const ArrayView& values, bool atCells) const
  {
    const Box samples{{}, part.shape.image.dimensions};
    const Slab slab = part.pull(samples);
    GridFields fields{GridView::over(values, atCells ? samples.cells() : samples),
                      {},
                      slab.ghostFlags,
                      {},
                      part.coordinates};
    for (std::size_t field = firstCarried(); field < part.fields.size(); ++field)
      std::ranges::copy(slab.fields[field],
                        std::back_inserter(part.fields[field].field.atCells() ? fields.cellFields
                                                                              : fields.carried));
    return fields;
  }

  const Query& query_;
  std::vector<PartInfo> infos_;
  std::vector<PartInput> parts_;
  std::unique_ptr<Channels> channels_;
};

} // namespace

QueryResult scanData(Ranks& ranks, const ScanInput& input, const Query& query, ScanCache& cache,
                     const KernelResources& resources, const Progress& progress)
{
  ChosenBlocks choice(ranks, input, query);
  if (!choice.parts.empty() && choice.parts.front().shape.isAmr())
  {
    QueryResult result{input.layout, {}};
    result.parts.push_back(scanAmr(ranks, choice.parts.front(), query, cache, resources, progress));
    cache.isFilled = true;
    joinPieces(ranks, query, result);
    return result;
  }
  Scan scan(ranks, choice, query);
  cache.scalars.resize(scan.size());
  cache.ranges.resize(scan.size());
  QueryResult result{input.layout, std::vector<PartResult>(input.blocks.size())};
  for (std::size_t number = 0, done = 0; number < scan.size(); ++number)
  {
    if (!cache.isFilled)
      scan.prepare(number);
    if (!scan.isHere(number))
      continue;
    PartResult& made = result.parts[choice.numbers[done]];
    if (std::optional<KernelInput> part =
            scan.open(number, cache.scalars[number], cache.ranges[number]))
    {
      made =
          runKernel(*part, query, resources, stepProgress(progress, done, choice.numbers.size()));
      made.report.stride = part->shape->isMesh() ? 1 : query.stride;
    }
    ++done;
  }
  cache.isFilled = true;
  joinPieces(ranks, query, result);
  return result;
}

} // namespace isoindex
