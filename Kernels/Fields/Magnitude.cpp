#include "Kernels/Fields/Magnitude.h"

#include <cmath>

namespace isoindex
{
namespace
{

void writeMagnitudes(std::span<const ArrayView> components, std::int64_t count, void* out)
{
  withScalarType(components.front().type,
                 [&]<typename T>(T)
                 {
                   for (std::int64_t i = 0; i < count; ++i)
                   {
                     double square = 0;
                     for (const ArrayView& component : components)
                     {
                       const auto value = static_cast<double>(component.at<T>(i));
                       square += value * value;
                     }
                     static_cast<Interpolated<T>*>(out)[i] =
                         static_cast<Interpolated<T>>(std::sqrt(square));
                   }
                 });
}

} // namespace

Column magnitudeOf(const std::vector<Column>& components)
{
  const ScalarType type = interpolatedType(components.front().type);
  return Column::filledBy(type, components.front().size,
                          [components, type](std::int64_t first, std::int64_t count, void* out)
                          {
                            constexpr std::int64_t perWindow = 1 << 14;
                            std::vector<Column::Buffer> buffers(components.size());
                            std::vector<ArrayView> views(components.size());
                            for (std::int64_t done = 0; done < count; done += perWindow)
                            {
                              const std::int64_t length = std::min(perWindow, count - done);
                              for (std::size_t i = 0; i < components.size(); ++i)
                                views[i] = components[i].window(first + done, length, buffers[i]);
                              writeMagnitudes(views, length,
                                              static_cast<std::byte*>(out) + done * byteSize(type));
                            }
                          });
}

GridView magnitudeOf(std::span<const GridView> components, const Box& box, Column::Buffer& buffer)
{
  const ScalarType type = interpolatedType(components.front().type);
  buffer.resize(box.count() * byteSize(type));
  std::byte* out = buffer.data();
  std::vector<ArrayView> rows(components.size());
  forEachRow(box,
             [&](const Index3& start)
             {
               for (std::size_t i = 0; i < components.size(); ++i)
                 rows[i] = components[i].row(start);
               writeMagnitudes(rows, box.size()[0], out);
               out += box.size()[0] * byteSize(type);
             });
  return GridView::packed(type, buffer.data(), box);
}

} // namespace isoindex
