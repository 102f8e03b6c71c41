#include "Plugin/CostChart.h"

#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

#include <string_view>

namespace isoindex
{

void setUpCostChart(vtkSMProxy* representation)
{
  if (representation->GetProperty("XArrayName") == nullptr ||
      representation->GetProperty("SeriesPlotCorner") == nullptr)
    return;
  const vtkSMPropertyHelper input(representation, "Input");
  if (input.GetAsProxy() == nullptr || input.GetOutputPort() != 1 ||
      input.GetAsProxy()->GetXMLName() != std::string_view("IsoIndexReader"))
    return;
  vtkSMPropertyHelper(representation, "UseIndexForXAxis").Set(0);
  vtkSMPropertyHelper(representation, "XArrayName").Set("Isovalue");
  for (const char* hidden : {"Isovalue", "FieldBytes"})
    vtkSMPropertyHelper(representation, "SeriesVisibility").SetStatus(hidden, 0);
  constexpr int bottomRight = 1;
  vtkSMPropertyHelper(representation, "SeriesPlotCorner").SetStatus("ActiveMetaCells", bottomRight);
  representation->UpdateVTKObjects();
}

} // namespace isoindex
