// The public full scan of data in memory.
#include "Index/Api/DatasetView.h"
#include "Index/Api/Request.h"
#include "Index/Query/Common/ScalarChoice.h"
#include "Index/Query/ScanData.h"

namespace isoindex
{

Isosurface contour(const Dataset& data, const ContourRequest& request)
{
  try
  {
    const DatasetView view(data);
    const Query query = queryOf(request, view.fields(), "The dataset");
    if (query.isStreamed)
      throw Error("Only an index can be contoured piece by piece.");
    if (!chooseScalar(query, view.fields()))
    {
      std::vector<std::string> names;
      std::ranges::transform(view.fields(), std::back_inserter(names), &Field::name);
      throw Error("The dataset has no field \"" + query.field + "\". It has " + quoted(names) +
                  ".");
    }
    ScanInput input{view.layout(), {}};
    if (!view.isEmpty())
      input.blocks.push_back({view.fields(), [&](std::vector<FieldInput> fields)
                              { return view.partInput(std::move(fields)); }});
    Ranks alone;
    ScanCache cache;
    return isosurfaceOf(
        runOnThreads(request.threads,
                     [&] { return scanData(alone, input, query, cache, {}, request.progress); }));
  }
  catch (const BadMesh& cause)
  {
    throw Error(std::string("The dataset cannot be contoured, because ") + cause.what() + ".");
  }
}

} // namespace isoindex
