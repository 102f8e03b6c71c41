#include "Index/Query/Common/Query.h"

namespace isoindex
{

bool Query::carries(const Field& candidate, const Field& scalar) const
{
  const auto namesIt = [&](const std::string& name) { return isNameOf(candidate, name); };
  if (!carriesFields || !(carriedFields.empty() || std::ranges::any_of(carriedFields, namesIt)))
    return false;
  if (!isovalues)
    return true;
  if (candidate.atCells())
    return !(scalar.atCells() && candidate.name == scalar.name);

  // The surface's points are new, so the input's point ids do not apply to them.
  const bool isId = candidate.has(FieldRole::GlobalIds) || candidate.has(FieldRole::PedigreeIds);
  const bool isComputed = candidate.name == scalar.name ||
                          (contour.normals && candidate.name == "Normals") ||
                          (contour.gradients && candidate.name == "Gradients");
  return !isId && !isComputed;
}

} // namespace isoindex
