#include "Index/Input/Input.h"

#include "Kernels/Mesh/GridAsMesh.h"

namespace isoindex
{

namespace
{

/// The list may lack its last entries.
template <typename T>
void selectEntries(std::span<const std::size_t> numbers, std::vector<T>& list)
{
  std::vector<T> selected;
  for (const std::size_t number : numbers)
    if (number < list.size())
      selected.push_back(list[number]);
  list = std::move(selected);
}

} // namespace

void PartInput::selectFields(const std::vector<std::size_t>& numbers)
{
  if (numbers.size() == fields.size() &&
      std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end())
    return;
  selectEntries(numbers, fields);
  selectEntries(numbers, columns);
  selectEntries(numbers, averages);
  const auto select = [&]<typename Place>(std::function<Slab(Place)>& function)
  {
    if (function)
      function = [numbers, all = function](Place place)
      {
        Slab slab = all(place);
        selectEntries(numbers, slab.fields);
        selectEntries(numbers, slab.averages);
        return slab;
      };
  };
  select(pull);
  select(pullBox);
}

void PartInput::pickFields(std::vector<FieldInput> wanted)
{
  std::vector<std::size_t> numbers;
  numbers.reserve(wanted.size());
  for (const FieldInput& input : wanted)
    numbers.push_back(std::ranges::find(fields, input.source, &FieldInput::source) -
                      fields.begin());
  selectFields(numbers);
  fields = std::move(wanted);
}

void PartInput::keepFields(const std::vector<bool>& isKept)
{
  std::vector<std::size_t> numbers;
  for (std::size_t number = 0; number < isKept.size(); ++number)
    if (isKept[number])
      numbers.push_back(number);
  selectFields(numbers);
}

void PartInput::hold(Slab whole)
{
  const auto columnOf = [](const GridView& view)
  { return Column::of(view.row(view.box.begin), view.box.count()); };
  coordinates = whole.coordinates;
  if (shape.kind == GridKind::Rectilinear)
  {
    const auto axes = std::make_shared<std::array<std::vector<double>, 3>>(shape.axes);
    storage.push_back(axes);
    coordinates = coordinatesOfAxes(*axes);
  }
  hasGhostFlags = whole.ghostFlags.has_value();
  mesh = gridAsMesh(shape.image, coordinates, whole.ghostFlags);
  if (whole.coordinates)
    std::ranges::transform(*whole.coordinates, mesh.coordinates.begin(), columnOf);
  columns.clear();
  for (const std::vector<GridView>& views : whole.fields)
    std::ranges::transform(views, std::back_inserter(columns.emplace_back()), columnOf);
  pull = [whole = std::move(whole)](const Box&) { return Slab(whole); };
}

} // namespace isoindex
