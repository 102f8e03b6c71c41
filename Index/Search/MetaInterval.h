// A range of values that the cells of one meta-cell cover without a gap.
#pragma once

#include "Index/Store/BlockTable.h"

namespace isoindex
{

struct MetaInterval
{
  double low = 0;
  double high = 0;
  MetaCellId id = 0;
};

/// The papers' B: the number of records in a disk block.
constexpr std::size_t intervalsPerPage = recordsPerPage<MetaInterval>;

} // namespace isoindex
