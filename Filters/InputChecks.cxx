#include "Filters/InputChecks.h"

#include "Filters/vtkIndexedFilter.h"
#include "Index/Query/Common/OpenIndex.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Pipeline/Upstream.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkIsoIndexReader.h>

namespace isoindex
{

vtkIsoIndexReader* feedingReader(vtkAlgorithm* filter)
{
  const auto isIndexedFilter = &vtkIndexedFilter::SafeDownCast;
  vtkAlgorithm* between = nullptr;
  for (vtkAlgorithm* algorithm : upstreamOf(filter, isIndexedFilter))
  {
    auto* reader = vtkIsoIndexReader::SafeDownCast(algorithm);
    if (reader != nullptr && between != nullptr)
    {
      const auto index = reader->GetOpenIndex();
      const std::string name = std::string(filter->GetClassName()).erase(0, 3);
      std::string message = index ? index->store.directory().string() : "The index";
      message.append(" reaches ").append(name).append(" through ").append(between->GetClassName());
      message.append(", which sees only its outline. Connect ").append(name);
      throw Error(message + " to the reader, and apply that filter to the result, or to the data "
                            "before saving the index.");
    }
    if (reader != nullptr)
      return reader;
    if (between == nullptr && !isPostFilter(algorithm))
      between = algorithm;
  }
  return nullptr;
}

void chooseField(Ranks& ranks, vtkInformation* choice, vtkDataObject* input, Query& query)
{
  if (const char* name = choice->Get(vtkDataObject::FIELD_NAME()); name != nullptr && *name != '\0')
  {
    query.field = name;
    if (choice->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS)
      query.association = Association::Cells;
    return;
  }
  int best = 0;
  for (vtkDataSet* data : vtkCompositeDataSet::GetDataSets(input))
    for (const Field& field : fieldsOf(data))
      if (const int rank = !field.has(FieldRole::Scalars) ? 1
                           : field.atCells()              ? 2
                                                          : 3;
          rank > best && !field.isText)
      {
        best = rank;
        query.field = field.name;
        query.association = field.association;
      }
  const std::vector<std::string> names = ranks.allOf(query.field);
  const std::vector<Association> associations = ranks.allOf(query.association);
  for (std::size_t rank = names.size(); rank-- > 0;)
    if (!names[rank].empty())
      std::tie(query.field, query.association) = std::tie(names[rank], associations[rank]);
}

Bounds regionOf(std::span<const double, 6> ends)
{
  const Bounds region{{{{ends[0], ends[1]}, {ends[2], ends[3]}, {ends[4], ends[5]}}}};
  if (region.isEmpty())
    throw Error("Region must be the least and the greatest x, then y and then z.");
  return region;
}

} // namespace isoindex
