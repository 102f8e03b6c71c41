#include "Index/Build/Stored/StoredValues.h"

#include "Kernels/Fields/FillValues.h"

namespace isoindex
{

StoredValues::StoredValues(const Store& store, std::size_t step, std::size_t part,
                           FieldChoice& choice, std::vector<double> fillValues)
    : fillValues_(std::move(fillValues))
{
  const auto canHoldFill = [&](const Field& field)
  {
    return !field.isText && withScalarType(field.type, [&]<typename T>(T)
                                           { return !fillsOf<T>(fillValues_).empty(); });
  };
  const std::vector<Field> stored = store.manifest().fieldsOf(store.step(step)->parts[part]);
  std::vector<Field> offered = stored;
  for (Field& field : offered)
    field.type = canHoldFill(field) ? interpolatedType(field.type) : field.type;
  fields_ = choice.choose(offered);

  for (std::size_t number = 0; number < fields_.size(); ++number)
  {
    FieldInput& input = fields_[number];
    ChannelId id{
        step, part,
        static_cast<std::size_t>(std::ranges::find(offered, input.source) - offered.begin())};
    const bool hasFills = canHoldFill(stored[id.field]);
    for (id.component = 0; id.component < input.source.components; ++id.component)
      uses_.push_back({channelToFetch(store, id), number, false, hasFills});

    // The stored averages include ghost cells and neighbouring pieces, which are no longer at hand.
    input.hasAverages = id.averaged = !store.step(step)->field(id).averages.empty() && !hasFills;
    for (id.component = 0; id.averaged && id.component < input.source.channelCount();
         ++id.component)
      uses_.push_back({channelToFetch(store, id), number, true, false});
  }
}

ArrayView StoredValues::convert(const Use& use, const ArrayView& values, std::int64_t count,
                                Column::Buffer& buffer) const
{
  if (!use.hasFills)
    return values;
  const ScalarType type = interpolatedType(values.type);
  buffer.resize(count * byteSize(type));
  const auto replace = [&]<typename T>(T)
  {
    std::vector<T> packed(count);
    packValues(values, count, packed.data());
    return replaceFills<T>(packed, fillsOf<T>(fillValues_),
                           reinterpret_cast<Interpolated<T>*>(buffer.data()));
  };
  if (!withScalarType(values.type, replace))
    throw BadMesh("FillValue would round the 64-bit integers of \"" + use.channel.name + "\"");
  return {type, buffer.data()};
}

} // namespace isoindex
