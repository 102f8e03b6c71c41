// Every nth sample of one piece of a structured grid in memory, counted from the whole grid's
// first.
#pragma once

#include "Index/Store/GridBounds.h"
#include "Kernels/Core/Stride.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

class StridedPiece
{
public:
  /// Changes `fields` to the strided ones. They point into this object and into the original views.
  StridedPiece(const GridShape& whole, const GridShape& piece, std::int64_t stride,
               GridFields& fields)
  {
    const Index3 offset = Box{piece.image.first, {}}.from(whole.image.first).begin;
    const Index3 back = Box{offset, {}}.size();
    const Box samples = stridedBox(Box{{}, piece.image.dimensions}.from(back), stride);
    shape = croppedShape(stridedShape(whole, stride), samples);
    if (samples.isEmpty())
      return;
    const auto thin = [&](GridView& view)
    {
      view.box = view.box.from(back);
      view = stridedView(view, stride);
      view.box = view.box.from(samples.begin);
    };
    std::ranges::for_each(fields.carried, thin);
    std::ranges::for_each(fields.cellFields, thin);
    if (fields.coordinates)
      std::ranges::for_each(*fields.coordinates, thin);

    // The kernels take these two only with adjacent samples along x.
    const auto pack = [&](GridView& view, std::vector<std::byte>& memory)
    {
      thin(view);
      memory.resize(view.box.count() * byteSize(view.type));
      packBox(view, view.box, memory.data());
      view = GridView::packed(view.type, memory.data(), view.box);
    };
    pack(fields.values, values_);
    if (fields.hidden)
      pack(*fields.hidden, hidden_);
    if (shape.kind == GridKind::Rectilinear)
      fields.coordinates = coordinatesOfAxes(shape.axes);
  }

  GridShape shape;

private:
  std::vector<std::byte> values_;
  std::vector<std::byte> hidden_;
};

} // namespace isoindex
