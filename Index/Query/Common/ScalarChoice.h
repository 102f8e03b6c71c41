// Finds the scalar that a query names among the fields of one part.
#pragma once

#include "Index/Query/Common/Query.h"

namespace isoindex
{

struct ChosenScalar
{
  std::size_t field = 0;
  int component = 0;
  bool averaged = false;
  Field scalar; ///< As the kernel sees it, so at the points if it is averaged.
  Field origin; ///< The same scalar before any averaging.
};

/// Falls back on the other association if the query's has no field of that name.
/// AMR data is contoured at its cells, so it has no averages.
std::optional<ChosenScalar> chooseScalar(const Query& query, std::span<const Field> fields,
                                         bool isAmr = false);

} // namespace isoindex
