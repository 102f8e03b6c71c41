#include "Readers/Outline/RangeTuples.h"

#include <cmath>
#include <numeric>

namespace isoindex
{
namespace
{

/// Moves the components, all but `fixed`, from their values nearest to zero towards their farthest
/// ones, one after the other, until the magnitude reaches `magnitude`.
std::vector<double> tupleOfMagnitude(std::span<const Channel> components, double magnitude,
                                     std::size_t fixed, double fixedValue)
{
  std::vector<double> tuple;
  for (const Channel& channel : components)
    tuple.push_back(tuple.size() == fixed ? fixedValue
                                          : std::clamp(0.0, channel.range.low, channel.range.high));
  for (std::size_t number = 0; number < tuple.size(); ++number)
  {
    const double lacking =
        magnitude * magnitude - std::inner_product(tuple.begin(), tuple.end(), tuple.begin(), 0.0);
    if (number == fixed || !(lacking > 0))
      continue;
    const auto [low, high] = components[number].range;
    const double length = std::sqrt(lacking + tuple[number] * tuple[number]);
    tuple[number] = std::clamp(high >= -low ? length : -length, low, high);
  }
  return tuple;
}

} // namespace

std::vector<std::vector<double>> rangeTuples(const Field& field, std::span<const Channel> channels)
{
  const auto count = static_cast<std::size_t>(field.components);
  if (std::ranges::any_of(channels.first(field.channelCount()), &ValueRange::isEmpty,
                          &Channel::range))
    return {2, std::vector(count, std::numeric_limits<double>::quiet_NaN())};
  if (count == 1)
    return {{channels[0].range.low}, {channels[0].range.high}};

  const ValueRange& magnitude = channels[count].range;
  const std::span components = channels.first(count);
  std::vector tuples{tupleOfMagnitude(components, magnitude.low, count, 0),
                     tupleOfMagnitude(components, magnitude.high, count, 0)};
  for (std::size_t number = 0; number < count; ++number)
    for (const double end : {components[number].range.low, components[number].range.high})
      tuples.push_back(tupleOfMagnitude(components, magnitude.low, number, end));
  return tuples;
}

} // namespace isoindex
