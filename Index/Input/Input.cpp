#include "Index/Input/Input.h"

#include "Kernels/Mesh/GridAsMesh.h"

namespace isoindex
{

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
