#include "Plugin/SurfaceUse.h"

#include <vtkCamera.h>
#include <vtkCompositeRepresentation.h>
#include <vtkGeometryRepresentation.h>
#include <vtkPVLODActor.h>
#include <vtkPVRenderView.h>
#include <vtkPVServerInformation.h>
#include <vtkRenderer.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMRepresentationProxy.h>
#include <vtkSMSession.h>

#include <string_view>

namespace isoindex
{
namespace
{

using namespace std::string_view_literals;

/// Returns zero if the proxy lacks the property. The next two functions return empty values.
double numberOf(vtkSMProxy* proxy, const char* name)
{
  return proxy != nullptr && proxy->GetProperty(name) != nullptr
             ? vtkSMPropertyHelper(proxy, name).GetAsDouble()
             : 0;
}

unsigned countOf(vtkSMProxy* proxy, const char* name)
{
  return vtkSMPropertyHelper(proxy, name, true).GetNumberOfElements();
}

vtkSMProxy* proxyOf(vtkSMProxy* proxy, const char* name)
{
  return countOf(proxy, name) > 0 ? vtkSMPropertyHelper(proxy, name).GetAsProxy() : nullptr;
}

/// A consumer that is a subproxy is replaced by its parent. The proxy's own subproxies are skipped.
std::vector<vtkSMProxy*> consumersOf(vtkSMProxy* proxy)
{
  std::vector<vtkSMProxy*> consumers;
  for (unsigned number = 0; number < proxy->GetNumberOfConsumers(); ++number)
    if (vtkSMProxy* consumer = proxy->GetConsumerProxy(number);
        consumer != nullptr && consumer->GetTrueParentProxy() != proxy &&
        std::ranges::count(consumers, consumer->GetTrueParentProxy()) == 0)
      consumers.push_back(consumer->GetTrueParentProxy());
  return consumers;
}

vtkActor* actorOf(const Display& display)
{
  auto* all =
      vtkCompositeRepresentation::SafeDownCast(display.representation->GetClientSideObject());
  auto* shown = all != nullptr
                    ? vtkGeometryRepresentation::SafeDownCast(all->GetActiveRepresentation())
                    : nullptr;
  return shown != nullptr ? shown->GetActor() : nullptr;
}

/// Whether the view's image depends only on the client's one camera and on what is in front of it.
bool isPlainPicture(vtkSMViewProxy* view)
{
  vtkPVServerInformation* server = view->GetSession()->GetServerInformation();
  // An export renders with this threshold, to bring all geometry to the client.
  const bool exports = numberOf(view, "RemoteRenderThreshold") >= VTK_INT_MAX;
  return vtkSMRenderViewProxy::SafeDownCast(view) != nullptr &&
         view->GetXMLName() != "OrthographicSliceView"sv && !exports &&
         numberOf(view, "EnableOSPRay") == 0 && numberOf(view, "StereoRender") == 0 &&
         !server->GetIsInTileDisplay() && !server->GetIsInCave();
}

bool isSeeThrough(vtkSMProxy* shown)
{
  constexpr int followsFrontFace = 400;
  vtkSMProxy* colours = proxyOf(shown, "LookupTable");
  const bool allBlocks = countOf(shown, "BlockSelectors") == 1 &&
                         vtkSMPropertyHelper(shown, "BlockSelectors").GetAsString() == "/"sv;
  const bool textured =
      proxyOf(shown, "Texture") != nullptr || proxyOf(shown, "BaseColorTexture") != nullptr;
  return numberOf(shown, "Opacity") < 1 || numberOf(shown, "MapScalars") == 0 || textured ||
         numberOf(shown, "BackfaceRepresentation") != followsFrontFace || !allBlocks ||
         countOf(shown, "BlockOpacities") > 0 || numberOf(colours, "EnableOpacityMapping") != 0 ||
         (colours != nullptr && numberOf(colours, "NanOpacity") < 1);
}

} // namespace

vtkSMProxy* dataConsumerOf(vtkSMSourceProxy* surface)
{
  for (vtkSMProxy* consumer : consumersOf(surface))
  {
    if (vtkSMRepresentationProxy::SafeDownCast(consumer) == nullptr)
    {
      if (vtkSMSourceProxy::SafeDownCast(consumer) != nullptr ||
          consumer->GetProperty("Producer") != nullptr)
        return consumer;
      continue;
    }
    // Save Geometry writes what the representations have.
    for (vtkSMProxy* further : consumersOf(consumer))
      if (further->GetXMLName() == "XMLPVAnimationWriter"sv)
        return further;
  }
  return nullptr;
}

std::vector<Display> displaysOf(vtkSMSourceProxy* surface)
{
  std::vector<Display> displays;
  for (vtkSMProxy* shown : consumersOf(surface))
    if (vtkSMRepresentationProxy::SafeDownCast(shown) != nullptr &&
        numberOf(shown, "Visibility") != 0)
      for (vtkSMProxy* consumer : consumersOf(shown))
        if (auto* view = vtkSMViewProxy::SafeDownCast(consumer))
          displays.push_back({shown, view});
  return displays;
}

bool isUnderSelection(vtkSMSourceProxy* surface)
{
  return surface->GetSelectionInput(0) != nullptr ||
         std::ranges::any_of(
             displaysOf(surface),
             [](const Display& display)
             {
               return numberOf(display.view, "InteractionMode") ==
                          static_cast<double>(vtkPVRenderView::INTERACTION_MODE_SELECTION) ||
                      numberOf(display.view, "InteractionMode") ==
                          static_cast<double>(vtkPVRenderView::INTERACTION_MODE_POLYGON);
             });
}

bool hasSelectedIds(vtkSMSourceProxy* surface)
{
  vtkSMProxy* selection = surface->GetSelectionInput(0);
  for (unsigned part = 0; selection != nullptr && part < countOf(selection, "Input"); ++part)
    if (vtkSMProxy* source = vtkSMPropertyHelper(selection, "Input").GetAsProxy(part);
        source != nullptr && source->GetProperty("IDs") != nullptr)
      return true;
  return false;
}

ViewUsage usageOf(const Display& display)
{
  vtkSMProxy* shown = display.representation;
  if (!isPlainPicture(display.view) || actorOf(display) == nullptr ||
      numberOf(shown, "UseShaderReplacements") != 0)
    return ViewUsage::Whole;
  const std::string_view type = vtkSMPropertyHelper(shown, "Representation").GetAsString();
  if (type != "Surface" && type != "Surface With Edges")
    return ViewUsage::Whole;
  return isSeeThrough(shown) ? ViewUsage::Translucent : ViewUsage::Opaque;
}

Camera cameraOf(const Display& display)
{
  auto* view = vtkPVRenderView::SafeDownCast(display.view->GetClientSideObject());
  view->ResetCameraClippingRange();
  int width = 0;
  int height = 0;
  std::array<int, 2> origin{};
  view->GetRenderer()->GetTiledSizeAndOrigin(&width, &height, origin.data(), &origin[1]);
  vtkCamera* seen = view->GetActiveCamera();
  Camera camera =
      cameraOf(seen, std::max(width, 1), std::max(height, 1), actorOf(display)->GetMatrix());
  camera.nearPlane = seen->GetClippingRange()[0];
  camera.margin = std::max({1.0, numberOf(display.representation, "LineWidth") / 2,
                            numberOf(display.representation, "PointSize") / 2});
  return camera;
}

} // namespace isoindex
