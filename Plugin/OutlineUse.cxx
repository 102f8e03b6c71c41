#include "Plugin/OutlineUse.h"

#include <vtkSMInputProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMPropertyIterator.h>
#include <vtkSMProxy.h>
#include <vtkSmartPointer.h>
#include <vtkWeakPointer.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <vector>

namespace isoindex
{
namespace
{

std::string_view textOf(const char* text)
{
  return text != nullptr ? text : "";
}

/// These proxies query the index, refuse the outline themselves, only transfer it, or need only its
/// bounds or times.
bool mayTakeOutline(vtkSMProxy* proxy)
{
  constexpr std::array classes{
      "vtkIndexedContour",       "vtkExtractActiveCells",   "vtkIndexedData",
      "vtkIndexedSlice",         "vtkIsoIndexWriter",       "vtkPVExtractSelection",
      "vtkReductionFilter",      "vtkClientServerMoveData", "vtkPOutlineFilter",
      "vtkPOutlineCornerFilter", "vtkTimeToTextConvertor"};
  return std::ranges::count(classes, textOf(proxy->GetVTKClassName())) > 0;
}

/// The reader whose outline is an input of the proxy, or null.
vtkSMProxy* readerFeeding(vtkSMProxy* proxy)
{
  const auto properties = vtk::TakeSmartPointer(proxy->NewPropertyIterator());
  for (properties->Begin(); properties->IsAtEnd() == 0; properties->Next())
    if (auto* input = vtkSMInputProperty::SafeDownCast(properties->GetProperty()))
      for (unsigned number = 0; number < input->GetNumberOfProxies(); ++number)
        if (vtkSMProxy* source = input->GetProxy(number);
            source != nullptr && textOf(source->GetXMLName()) == "IsoIndexReader" &&
            input->GetOutputPortForConnection(number) == 0)
          return source;
  return nullptr;
}

constexpr const char* notSaved = "/not-saved";

/// A write cannot be cancelled from here, so it is redirected to a path that cannot exist. The IOSS
/// writer would end the process for that, and gets a temporary folder.
std::string harmlessPathFor(vtkSMProxy* writer)
{
  std::string folder = P_tmpdir "/isoindex-XXXXXX";
  if (textOf(writer->GetVTKClassName()) != "vtkIOSSWriter" || mkdtemp(folder.data()) == nullptr)
    folder = "/dev/null";
  return folder + notSaved;
}

} // namespace

void checkOutlineUse(vtkSMProxy* consumer)
{
  static auto* const warned =
      new std::vector<vtkWeakPointer<vtkSMProxy>>; // Never destroyed, so that it outlives ParaView.
  const bool isWriter = textOf(consumer->GetXMLGroup()) == "writers";
  if ((!isWriter && textOf(consumer->GetXMLGroup()) != "filters") ||
      consumer->GetTrueParentProxy() != consumer || mayTakeOutline(consumer))
    return;
  vtkSMProxy* reader = readerFeeding(consumer);
  if (reader == nullptr)
    return;

  const std::string problem =
      " gets only the outline of " +
      std::string(textOf(vtkSMPropertyHelper(reader, "FileName").GetAsString())) +
      ", and not its data. Apply Indexed Data (IndexedData) for the data, Indexed Contour "
      "(IndexedContour) for a surface, Indexed Slice (IndexedSlice) for a slice, or Extract Active "
      "Cells (ExtractActiveCells) for cells, and go on from that.";
  std::erase(*warned, nullptr);
  if (isWriter)
  {
    if (consumer->GetProperty("FileName") == nullptr)
      return;
    vtkSMPropertyHelper fileName(consumer, "FileName");
    if (textOf(fileName.GetAsString()).empty() ||
        textOf(fileName.GetAsString()).ends_with(notSaved))
      return;
    vtkErrorWithObjectMacro(reader,
                            << fileName.GetAsString() << " is not saved: the writer" << problem);
    fileName.Set(harmlessPathFor(consumer).c_str());
    consumer->UpdateVTKObjects();
  }
  else if (std::count(warned->begin(), warned->end(), consumer) == 0)
  {
    warned->emplace_back(consumer);
    vtkWarningWithObjectMacro(reader, << consumer->GetXMLLabel() << problem);
  }
}

} // namespace isoindex
