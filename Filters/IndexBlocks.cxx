#include "Filters/IndexBlocks.h"

#include "Filters/QueryOutput.h"
#include "Filters/VtkGrid.h"
#include "Index/Query/QueryIndex.h"
#include "Index/Query/Selection/SearchStep.h"

#include <vtkUnstructuredGrid.h>

namespace isoindex
{

vtkDataObject* IndexBlocks::load(Ranks& ranks, OpenIndex& index, std::size_t step,
                                 const Query& query, const KernelResources& resources,
                                 const Progress& progress)
{
  checkQuery(index.store, step, query);
  if (query.isStreamed)
    throw Error(index.store.directory().string() +
                " cannot be welded one piece after the other. Rebuild it with WeldBlocks.");
  Query data;
  data.takesData = true;
  data.parts = query.parts;
  data.piece = {query.piece.number, query.piece.count};
  if (!query.carriesFields || !query.carriedFields.empty())
  {
    data.carriedFields = query.carriesFields ? query.carriedFields : std::vector<std::string>();
    data.carriedFields.push_back(query.field);
  }

  const decltype(key_) key{index.store.serialNumber(), step, data.carriedFields, data.parts,
                           data.piece};
  if (ranks.any(std::exchange(key_, {}) != key))
  {
    blocks_ = newDataLike(index.store);
    QueryOutput output(queryIndex(ranks, index, step, data, resources, progress),
                       vtkNew<vtkUnstructuredGrid>());
    output.restoreAttributes(index.store, step);
    output.fillWithData(blocks_);
  }
  key_ = key;
  return blocks_;
}

} // namespace isoindex
