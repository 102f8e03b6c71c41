// How the fields of blocks become those of the dataset that they are welded into.
#pragma once

#include "Index/Input/Input.h"

namespace isoindex
{

/// The place of the field with the same name and association.
inline std::optional<std::size_t> placeOfField(std::span<const FieldInput> fields,
                                               const FieldInput& wanted)
{
  for (std::size_t number = 0; number < fields.size(); ++number)
    if (fields[number].field.name == wanted.field.name &&
        fields[number].field.association == wanted.field.association)
      return number;
  return std::nullopt;
}

/// Values that stand for no data: NaN, or zero in a type that has none.
inline std::shared_ptr<Column::Buffer> missingValues(ScalarType type, std::int64_t count)
{
  return std::make_shared<Column::Buffer>(count * byteSize(type),
                                          std::byte(type >= ScalarType::Float32 ? 0xff : 0));
}

/// Sets one value of a packed array, whose type is the source's or a wider one.
inline void setConverted(const ArrayView& from, std::int64_t index, ScalarType type, std::byte* to)
{
  if (from.type == type)
    packValues(from.from(index), 1, to);
  else if (type == ScalarType::Float32)
    *reinterpret_cast<float*>(to) = static_cast<float>(from.real(index));
  else
    *reinterpret_cast<double*>(to) = from.real(index);
}

} // namespace isoindex
