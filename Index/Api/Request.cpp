#include "Index/Api/Request.h"

#include "Index/Api/ConcatenateParts.h"
#include "Index/System/NodeShare.h"

#include <tbb/task_arena.h>

#include <set>

namespace isoindex
{

Query queryOf(const ContourRequest& request, std::span<const Field> fields,
              const std::string& subject)
{
  // Fields of text are stored as codes, which only the plugin turns back into strings.
  std::set<std::string> numeric;
  for (const Field& field : fields)
    if (!field.isText)
      numeric.insert(field.name);

  Query query;
  query.field = request.field.empty() && numeric.size() == 1 ? *numeric.begin() : request.field;
  query.association = request.association;
  query.isovalues = request.isovalues;
  if (query.stride = request.stride; query.stride < 1)
    throw Error(subject + ": the stride must be at least 1.");
  query.contour = {.normals = request.normals,
                   .gradients = request.gradients,
                   .scalars = true,
                   .precision =
                       request.doublePoints ? PointPrecision::Double : PointPrecision::AsInput,
                   .dropsDegenerate = request.dropsDegenerate,
                   .globalIds = request.globalIds};
  if (request.piece < 0 || request.piece >= request.pieceCount)
    throw Error(subject + ": the piece must be from zero to one less than their count.");
  query.piece = {request.piece, request.pieceCount};
  query.isStreamed = request.pieceCount > 1;
  query.carriedFields = request.carriedFields.value_or(std::vector(numeric.begin(), numeric.end()));
  query.carriesFields = !query.carriedFields.empty();
  for (const std::string& name : query.carriedFields)
    if (!numeric.contains(name) &&
        std::ranges::none_of(fields, [&](const Field& field)
                             { return componentNamed(field, name).has_value(); }))
      throw Error(std::string(subject).append(" has no field \"").append(name) +
                  "\" to carry. It has " + quoted(numeric) + ".");

  if (const auto& ends = request.region)
  {
    const auto [x0, x1, y0, y1, z0, z1] = *ends;
    if (query.filter.region.emplace(Bounds{{{{x0, x1}, {y0, y1}, {z0, z1}}}}).isEmpty())
      throw Error(subject +
                  ": the region must be the least and the greatest x, then y and then z.");
  }
  return query;
}

QueryResult runOnThreads(int threads, const std::function<QueryResult()>& query)
{
  return tbb::task_arena(limitThreads().threadsFor(threads)).execute(query);
}

Isosurface isosurfaceOf(QueryResult result)
{
  auto data = std::make_shared<Isosurface::Data>();
  data->statistics = statisticsOf(result.totalReport());
  data->mesh = concatenateParts(result.parts);
  data->cellFields = data->mesh.takeCellFields();
  return Isosurface(std::move(data));
}

} // namespace isoindex
