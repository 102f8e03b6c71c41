#include "Filters/DataSetScan.h"

#include "Index/Input/WeldBlocks.h"
#include "Index/Store/Error.h"
#include "Readers/Convert/AmrBoxes.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/DataSetInput.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/FillValues.h"

#include <vtkUniformGridAMR.h>

#include <vtkCompositeDataSet.h>

namespace isoindex
{

void DataSetScan::mergeAmr(Ranks& ranks, vtkUniformGridAMR* amr, std::span<const double> fillValues)
{
  std::vector<AmrGrid> grids = gridsOf(amr);
  std::vector<Field> common;
  for (AmrGrid& grid : grids)
  {
    if (!fillValues.empty())
      grid.data = withoutFill(grid.data, fillValues, fieldsOf(grid.data));
    const std::vector<Field> own = fieldsOf(grid.data);
    if (&grid == &grids.front())
      common = own;
    std::erase_if(common, [&](const Field& field) { return std::ranges::count(own, field) == 0; });
  }
  OwnBoxes boxes = boxesOf(amr, grids, {common.begin(), common.end()});
  try
  {
    merged_ = amrInput(ranks, std::move(boxes));
    isMerged_ = true;
  }
  catch (const BadMesh& cause)
  {
    amrProblem_ = cause.what();
  }
}

std::optional<std::vector<Field>> DataSetScan::mergedFields() const
{
  if (!isMerged_)
    return std::nullopt;
  std::vector<Field> fields;
  if (merged_)
    std::ranges::transform(merged_->fields, std::back_inserter(fields), &FieldInput::source);
  return fields;
}

ScanInput DataSetScan::convert(Ranks& ranks, vtkDataObject* data, bool weldsBlocks,
                               std::span<const double> fillValues)
{
  if (auto* amr = vtkUniformGridAMR::SafeDownCast(data); amr != nullptr && !cache_.isFilled)
    mergeAmr(ranks, amr, fillValues);
  const bool isOneGrid = data->IsA("vtkCompositeDataSet") == 0 &&
                         data->IsA("vtkUnstructuredGridBase") == 0 && data->IsA("vtkPolyData") == 0;
  if (!isMerged_ && weldsBlocks && !isOneGrid)
  {
    std::vector<PartInput> parts;
    for (const auto& [fields, view] : convertBlocks(data, fillValues).blocks)
      parts.push_back(view({fields.begin(), fields.end()}));
    merged_ = weldedPiece(ranks, std::move(parts));
    isMerged_ = true;
  }
  if (!isMerged_)
    return convertBlocks(data, fillValues);
  if (!merged_)
    return {{{{LayoutNode::Kind::Empty}}, {}}, {}};
  const auto view = [&all = *merged_](std::vector<FieldInput> fields)
  {
    PartInput part = all;
    part.pickFields(std::move(fields));
    return part;
  };
  return {{}, {{mergedFields().value_or(std::vector<Field>()), view}}};
}

ScanInput DataSetScan::convertBlocks(vtkDataObject* data, std::span<const double> fillValues)
{
  const Blocks blocks = blocksOf(data);
  ScanInput input{blocks.layout, {}};
  for (Blocks::Part part : blocks.parts)
  {
    if (!cache_.isFilled)
      withoutFill_.push_back(withoutFill(part.data, fillValues, fieldsOf(part.data)));
    if (vtkDataSet* replaced = withoutFill_[input.blocks.size()])
      part.data = replaced;
    const auto view = [part](std::vector<FieldInput> fields)
    {
      PartInput result = partInputOf(part.data, std::move(fields));
      result.pieceOf = part.pieceOf;
      return result;
    };
    input.blocks.push_back({fieldsOf(part.data), view});
  }
  return input;
}

QueryResult DataSetScan::run(Ranks& ranks, vtkDataObject* data, vtkDataObject* origin,
                             bool weldsBlocks, const Query& query, const KernelResources& resources,
                             const Progress& progress)
{
  Key key{query.field,  query.association, {},          query.needsNeighbours(),
          query.stride, query.fillValues,  weldsBlocks, origin->GetUpdateTime()};
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(origin))
    key.parts.emplace_back(part, part->GetMTime());
  // The key stays empty if the scan fails, so the next one starts afresh.
  if (ranks.any(std::exchange(key_, {}) != key))
    *this = {};
  try
  {
    QueryResult result = scanData(ranks, convert(ranks, data, weldsBlocks, query.fillValues), query,
                                  cache_, resources, progress);
    key_ = std::move(key);
    return result;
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
