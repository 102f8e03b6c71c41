// The public view of an open index.
#include "Index/Api/DataTypes.h"
#include "Index/Api/Request.h"
#include "Index/Api/StoredData.h"
#include "Index/Query/QueryIndex.h"
#include "Index/Query/Selection/Slice.h"

namespace isoindex
{

struct Index::State
{
  explicit State(const std::filesystem::path& path) : index(path, Store::Opening::AllAtOnce) {}

  std::shared_ptr<const StepContent> step(std::size_t number) const
  {
    if (const std::size_t count = index.store.manifest().steps.size(); number >= count)
      throw Error(index.store.directory().string() + " has no step " + std::to_string(number) +
                  ". Its steps are 0 to " + std::to_string(count - 1) + ".");
    return index.store.step(number);
  }

  Query queryFor(const ContourRequest& request) const
  {
    std::vector<Field> fields;
    for (const auto content = step(request.step); const Part& part : content->parts)
      std::ranges::move(index.store.manifest().fieldsOf(part), std::back_inserter(fields));
    return queryOf(request, fields, index.store.directory().string());
  }

  template <typename Request>
  QueryResult run(const Request& request, const Query& query, const KernelResources& resources = {})
  {
    Ranks alone;
    const std::lock_guard lock(queryMutex);
    return runOnThreads(
        request.threads,
        [&] { return queryIndex(alone, index, request.step, query, resources, request.progress); });
  }

  OpenIndex index;
  std::mutex queryMutex;
  OutputBuffer::Recycling recycling;
};

Index::Index(const std::filesystem::path& path, std::size_t cacheBytes)
    : state_(std::make_shared<State>(path))
{
  state_->index.cacheSize = cacheBytes;
}

std::size_t Index::stepCount() const
{
  return state_->index.store.manifest().steps.size();
}

std::vector<double> Index::times() const
{
  const Manifest& manifest = state_->index.store.manifest();
  return manifest.hasTime ? manifest.times() : std::vector<double>();
}

std::size_t Index::stepAt(double time) const
{
  return state_->index.store.manifest().stepAt(time);
}

std::vector<FieldInfo> Index::fields(std::size_t step) const
{
  const auto content = state_->step(step);
  std::vector<FieldInfo> all;
  for (const Part& part : content->parts)
    for (const PartField& stored : part.fields)
    {
      const Field& field = state_->index.store.manifest().fields[stored.field];
      if (field.isText)
        continue;
      auto info = std::ranges::find_if(
          all, [&](const FieldInfo& known)
          { return known.name == field.name && known.association == field.association; });
      if (info == all.end())
        info = all.insert(
            info,
            {field.name, field.association, dataTypeOf(field.type), field.components, {NAN, NAN}});
      if (const ValueRange& range = stored.channels.back().range; !range.isEmpty())
        info->range = {std::fmin(info->range[0], range.low), std::fmax(info->range[1], range.high)};
    }
  return all;
}

Isosurface Index::contour(const ContourRequest& request) const
{
  return isosurfaceOf(state_->run(request, state_->queryFor(request)));
}

Isosurface Index::slice(const SliceRequest& request) const
{
  Query query = state_->queryFor({.step = request.step, .carriedFields = request.carriedFields});
  query.contour = {};
  Bounds bounds;
  for (const auto content = state_->step(request.step); const Part& part : content->parts)
    bounds.join(part.placement.bounds);
  makeSlice(request.origin, request.normal, request.offsets, bounds, query);
  return isosurfaceOf(state_->run(request, query));
}

StoredData Index::read(const ReadRequest& request) const
{
  Query query = state_->queryFor({.step = request.step,
                                  .carriedFields = request.fields,
                                  .region = request.region,
                                  .stride = request.stride});
  query.takesData = true;
  query.isovalues.reset();
  query.contour = {};
  return storedDataOf(state_->run(request, query, resourcesForData()));
}

} // namespace isoindex
