// Every nth sample of a structured grid, counted from index zero.
#pragma once

#include "Kernels/Core/GridView.h"

namespace isoindex
{

/// The indices i for which `stride * i` lies in `box`. The box's indices must not be negative.
inline Box stridedBox(const Box& box, std::int64_t stride)
{
  Box result;
  for (int axis = 0; axis < 3; ++axis)
  {
    result.begin[axis] = (box.begin[axis] + stride - 1) / stride;
    result.end[axis] = (box.end[axis] + stride - 1) / stride;
  }
  return result;
}

/// The smallest box whose `stridedBox` is `strided`, which must not be empty.
inline Box unstridedBox(const Box& strided, std::int64_t stride)
{
  Box result;
  for (int axis = 0; axis < 3; ++axis)
  {
    result.begin[axis] = strided.begin[axis] * stride;
    result.end[axis] = (strided.end[axis] - 1) * stride + 1;
  }
  return result;
}

/// Index i of the result is index `stride * i` of `view`. It copies nothing.
inline GridView stridedView(const GridView& view, std::int64_t stride)
{
  GridView result{view.type, view.data, stridedBox(view.box, stride), {}};
  if (!result.box.isEmpty())
    result.data = view.row(unstridedBox(result.box, stride).begin).data;
  for (int axis = 0; axis < 3; ++axis)
    result.strides[axis] = view.strides[axis] * stride;
  return result;
}

} // namespace isoindex
