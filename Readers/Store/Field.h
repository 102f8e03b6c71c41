// What a field is, apart from its values.
#pragma once

#include "Kernels/ScalarType.h"

#include <string>
#include <vector>

namespace isoindex
{

enum class Association : std::uint8_t
{
  Points,
  Cells
};

/// One that changes its type between steps or parts counts as several.
struct Field
{
  std::string name;
  ScalarType type = ScalarType::Float32;
  int components = 1;
  Association association = Association::Points;
  std::vector<std::string> componentNames{}; ///< One for each, or none.

  bool operator==(const Field&) const = default;

  bool atCells() const { return association == Association::Cells; }

  /// With the magnitude, which follows the components if there are several.
  int channelCount() const { return components > 1 ? components + 1 : 1; }

  ScalarType typeOf(int component, bool averaged) const
  {
    return averaged || component == components ? interpolatedType(type) : type;
  }
};

} // namespace isoindex
