#include "Index/Query/Common/ScalarChoice.h"

namespace isoindex
{

std::optional<ChosenScalar> chooseScalar(const Query& query, std::span<const Field> fields,
                                         bool isAmr)
{
  std::optional<ChosenScalar> best;
  int bestRank = 0;
  for (std::size_t number = 0; number < fields.size(); ++number)
  {
    const Field& field = fields[number];
    const bool exact = field.name == query.field;
    const std::optional<int> component =
        exact ? field.channelCount() - 1 : componentNamed(field, query.field);
    // ParaView adds a magnitude that is asked for by name, and counts fill values in it.
    const int rank = (field.association == query.association ? 3 : 1) +
                     (exact == query.fillValues.empty() ? 1 : 0);
    if (!component || field.isText || rank <= bestRank)
      continue;
    bestRank = rank;
    const bool averaged = field.atCells() && query.isovalues && !isAmr;
    Field scalar = componentField(field, *component);
    if (!exact)
      scalar.name = query.field;
    const Field origin = scalar;
    scalar.type = field.typeOf(*component, averaged);
    if (averaged)
      scalar.association = Association::Points;
    best = {number, *component, averaged, scalar, origin};
  }
  return best;
}

} // namespace isoindex
