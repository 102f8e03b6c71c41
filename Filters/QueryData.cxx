#include "Filters/QueryData.h"

#include "Kernels/Grid/FullScan.h"
#include "Kernels/Mesh/MeshScan.h"
#include "Readers/Blocks.h"
#include "Readers/Build/Channels.h"
#include "Readers/DataSetInput.h"
#include "Readers/Fields.h"
#include "Readers/Reporting.h"
#include "Readers/Store/Error.h"

#include <set>

namespace isoindex
{
namespace
{

constexpr std::size_t memoryForSeams = std::size_t{256} << 20;

/// The parts of some data. The first field of each is the query's, unless the part lacks it.
class Scan
{
public:
  Scan(const Blocks& blocks, const Query& query) : query_(query)
  {
    std::set<std::string> offered;
    for (const Blocks::Part& part : blocks.parts)
    {
      const std::vector<Field> fields = fieldsOf(part.data);
      const std::optional<ChosenScalar>& chosen = chosen_.emplace_back(chooseScalar(query, fields));
      std::vector<FieldInput> taken;
      if (chosen)
        taken.emplace_back(fields[chosen->field]);
      for (const Field& field : fields)
      {
        offered.insert(field.name);
        if (chosen && query.carries(field, chosen->origin))
          taken.emplace_back(field);
      }
      parts_.push_back(partInputOf(part.data, std::move(taken)));
      parts_.back().pieceOf = part.pieceOf;
    }
    if (!parts_.empty() &&
        std::ranges::none_of(chosen_, [](const auto& one) { return one.has_value(); }))
      throw Error("its input has no numeric field \"" + query.field + "\". It has " +
                  quoted(offered) + ".");
    channels_ = std::make_unique<Channels>(parts_, memoryForSeams);
  }

  std::optional<OpenPart> open(std::size_t number, Column::Buffer& cached)
  {
    const std::optional<ChosenScalar>& chosen = chosen_[number];
    if (!chosen)
      return std::nullopt;
    const PartInput& part = parts_[number];
    OpenPart result{&part.shape, part.coordinateType, chosen->scalar, {}, {}, {}, {}};
    for (const FieldInput& input : std::span(part.fields).subspan(1))
      result.carry(input.field);
    const ArrayView values = scalarOf(number, *chosen, cached);
    if (part.shape.isMesh())
      result.patches = patchesOf(part, values, chosen->scalar.atCells());
    else
      result.bricks = bricksOf(part, values, chosen->scalar.atCells());
    return result;
  }

private:
  /// The values are packed.
  ArrayView scalarOf(std::size_t number, const ChosenScalar& chosen, Column::Buffer& cached)
  {
    const PartInput& part = parts_[number];
    const Recipe recipe{0, chosen.component, chosen.averaged};
    std::array<Column::Buffer, 2> buffers;
    if (!chosen.averaged && part.columns[0].size() == 1)
      return part.columns[0][0].window(0, part.columns[0][0].size, buffers[0]);
    if (cached.empty() && chosen.averaged && !part.shape.isMesh())
    {
      const Box samples{{}, part.shape.image.dimensions};
      channels_->view(number, recipe, part.pull(samples), samples, buffers);
      cached = std::move(buffers[1]);
    }
    else if (cached.empty())
    {
      const Column column = channels_->column(number, recipe);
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

  static std::unique_ptr<PatchSource> patchesOf(const PartInput& part, const ArrayView& values,
                                                bool atCells)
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
    for (std::size_t field = 1; field < part.fields.size(); ++field)
      std::ranges::transform(part.columns[field],
                             std::back_inserter(part.fields[field].field.atCells()
                                                    ? whole.cellFields
                                                    : whole.pointFields),
                             all);
    return std::make_unique<MeshScan>(part.mesh, std::move(whole), atCells);
  }

  std::unique_ptr<BrickSource> bricksOf(const PartInput& part, const ArrayView& values,
                                        bool atCells) const
  {
    const Box samples{{}, part.shape.image.dimensions};
    const Slab slab = part.pull(samples);
    GridFields fields{GridView::over(values, atCells ? samples.cells() : samples),
                      {},
                      slab.marks,
                      {},
                      part.coordinates};
    for (std::size_t field = 1; field < part.fields.size(); ++field)
      std::ranges::copy(slab.fields[field],
                        std::back_inserter(part.fields[field].field.atCells() ? fields.cellFields
                                                                              : fields.carried));
    // Only Flying Edges takes the isovalues a few at a time.
    const bool byIsovalue = query_.isovalues && part.shape.image.isVolume();
    return std::make_unique<FullScan>(samples.size(), std::move(fields),
                                      byIsovalue ? query_.isovalues->size() : 1);
  }

  const Query& query_;
  std::vector<std::optional<ChosenScalar>> chosen_;
  std::vector<PartInput> parts_;
  std::unique_ptr<Channels> channels_;
};

QueryResult scanBlocks(const Blocks& blocks, const Query& query, ScalarCache& cache,
                       const PartJob& job, const Progress& progress)
{
  ScalarCache::Key key{query.field, query.association, {}};
  for (const Blocks::Part& part : blocks.parts)
    key.parts.emplace_back(part.data, part.data->GetMTime());
  if (key != cache.key)
    cache = {key, std::vector<Column::Buffer>(blocks.parts.size())};

  Scan scan(blocks, query);
  QueryResult result{blocks.layout, std::vector<PartResult>(blocks.parts.size())};
  const auto count = static_cast<double>(blocks.parts.size());
  for (std::size_t number = 0; number < blocks.parts.size(); ++number)
  {
    const auto before = static_cast<double>(number);
    if (std::optional<OpenPart> part = scan.open(number, cache.byPart[number]))
      result.parts[number] = job(*part, stretchOf(progress, before / count, (before + 1) / count));
  }
  return result;
}

} // namespace

QueryResult queryData(vtkDataObject* data, const Query& query, ScalarCache& cache,
                      const PartJob& job, const Progress& progress)
{
  try
  {
    return scanBlocks(blocksOf(data, OnAmr::TakeAsBlocks), query, cache, job, progress);
  }
  catch (const Error& cause)
  {
    throw Error(std::string("The filter cannot run, because ") + cause.what());
  }
  catch (const BadMesh& cause)
  {
    throw Error(std::string("The filter cannot run, because in its input ") + cause.what() + ".");
  }
}

} // namespace isoindex
