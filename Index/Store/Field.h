// The description of a field, without its values.
#pragma once

#include "Kernels/Core/ScalarType.h"

#include <isoindex/types.h>

#include <string>
#include <vector>

namespace isoindex
{

/// A field's role in its dataset. All but the last are VTK's attribute types, in VTK's order.
enum class FieldRole : std::uint8_t
{
  Scalars,
  Vectors,
  Normals,
  TextureCoordinates,
  Tensors,
  GlobalIds,
  PedigreeIds,
  Ids ///< Any array of VTK's type for ids.
};

/// A field whose type differs between steps or parts is listed once for each type.
struct Field
{
  std::string name;
  ScalarType type = ScalarType::Float32;
  int components = 1;
  Association association = Association::Points;
  std::vector<std::string> componentNames{}; ///< One for each, or none.

  /// If so, the values are UInt64: the `codeOfText` of each string.
  bool isText = false;

  /// A bit for each `FieldRole`. They may differ between the parts and steps of one field.
  std::uint8_t roles = 0;

  bool operator==(const Field& other) const
  {
    return name == other.name && type == other.type && components == other.components &&
           association == other.association && componentNames == other.componentNames &&
           isText == other.isText;
  }

  bool has(FieldRole role) const { return (roles >> static_cast<int>(role) & 1) != 0; }
  void add(FieldRole role) { roles |= 1 << static_cast<int>(role); }

  /// Whether its values are identifiers, which must not be interpolated.
  bool isLabel() const
  {
    return isText || has(FieldRole::GlobalIds) || has(FieldRole::PedigreeIds) ||
           has(FieldRole::Ids);
  }

  bool atCells() const { return association == Association::Cells; }

  /// The components and, if there are several, the magnitude after them.
  int channelCount() const { return components > 1 ? components + 1 : 1; }

  ScalarType typeOf(int component, bool averaged) const
  {
    return averaged || component == components ? interpolatedType(type) : type;
  }
};

/// An array of a dataset's field data, which belongs to no point or cell.
struct DataArray
{
  Field field;
  std::string bytes; ///< Its tuples.
};

using FieldData = std::vector<DataArray>;

} // namespace isoindex
