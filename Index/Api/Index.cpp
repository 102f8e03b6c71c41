// The public view of an open index.
#include "Index/Api/DataTypes.h"
#include "Index/Api/Request.h"
#include "Index/Query/QueryIndex.h"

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
  OpenIndex& index = state_->index;
  const auto content = state_->step(request.step);
  std::vector<Field> fields;
  for (const Part& part : content->parts)
    std::ranges::move(index.store.manifest().fieldsOf(part), std::back_inserter(fields));
  const Query query = queryOf(request, fields, index.store.directory().string());

  Ranks alone;
  const std::lock_guard lock(state_->queryMutex);
  return runRequest(
      request, [&] { return queryIndex(alone, index, request.step, query, {}, request.progress); });
}

} // namespace isoindex
