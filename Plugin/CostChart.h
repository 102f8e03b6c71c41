// The default settings for a new chart of an index's costs.
#pragma once

class vtkSMProxy;

namespace isoindex
{

/// ParaView would plot all columns against the row's number. Other representations are left alone.
void setUpCostChart(vtkSMProxy* representation);

} // namespace isoindex
