#include "Filters/DataSetScan.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/DataSetInput.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/FillValues.h"

#include <vtkCompositeDataSet.h>

namespace isoindex
{

ScanInput DataSetScan::convert(vtkDataObject* data, std::span<const double> fillValues)
{
  const Blocks blocks = blocksOf(data, OnAmr::TakeAsBlocks);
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
                             const Query& query, const KernelResources& resources,
                             const Progress& progress)
{
  Key key{query.field,      query.association,      {}, query.needsNeighbours(), query.stride,
          query.fillValues, origin->GetUpdateTime()};
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(origin))
    key.parts.emplace_back(part, part->GetMTime());
  // The key stays empty if the scan fails, so the next one starts afresh.
  if (ranks.any(std::exchange(key_, {}) != key))
    *this = {};
  try
  {
    QueryResult result =
        scanData(ranks, convert(data, query.fillValues), query, cache_, resources, progress);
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
