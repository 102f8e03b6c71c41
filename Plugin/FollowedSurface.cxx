#include "Plugin/FollowedSurface.h"

#include <vtkClientServerStream.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSession.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMViewProxy.h>

#include <bit>
#include <utility>

namespace isoindex
{

FollowedSurface::Mode FollowedSurface::mode() const
{
  const auto point = [&](const char* name)
  { return vtkSMPropertyHelper(proxy_, name).GetDoubleArray(); };
  return vtkSMPropertyHelper(proxy_, "ViewDependent").GetAsInt() == 0 ? Mode::Off
         : point("CameraPosition") == point("CameraFocalPoint")       ? Mode::Following
                                                                      : Mode::OwnCamera;
}

bool FollowedSurface::review()
{
  if (proxy_->GetObjectsCreated() == 0)
    return false;
  if (const Mode now = mode(); std::exchange(mode_, now) != now && now != Mode::Off)
  {
    warned_ = false;
    tell({Sight::Unshown});
  }
  if (mode_ == Mode::Off || told_.sight == Sight::Whole)
    return false;
  vtkSMProxy* consumer = dataConsumerOf(proxy_);
  if (mode_ == Mode::OwnCamera)
  {
    // Python connects each new filter to the active source for a moment, before it has a name.
    if (consumer != nullptr &&
        (consumer->GetXMLGroup() != std::string_view("filters") ||
         proxy_->GetSessionProxyManager()->IsProxyInGroup(consumer, "sources") != nullptr) &&
        !std::exchange(warned_, true))
      vtkWarningWithObjectMacro(proxy_, << consumer->GetXMLLabel()
                                        << " gets only the part of the surface that the contour's "
                                           "camera sees. Turn ViewDependent off for all of it.");
    return false;
  }
  if (consumer == nullptr && !isUnderSelection(proxy_))
    return false;
  if (hasSelectedIds(proxy_) && told_.sight != Sight::Unshown)
    vtkWarningWithObjectMacro(proxy_, "The ids were selected on a culled surface. It is now whole, "
                                      "and has other ids: select again.");
  tell({Sight::Whole});
  // These two take the output and the representations as they are.
  const std::string_view name = consumer != nullptr ? consumer->GetXMLName() : "";
  if (name == "DataMover")
    proxy_->UpdatePipeline();
  if (name == "XMLPVAnimationWriter")
    for (const Display& display : displaysOf(proxy_))
      display.view->Update();
  return true;
}

std::optional<FollowedSurface::Told> FollowedSurface::toTell(vtkSMViewProxy* view,
                                                             bool progressive) const
{
  const std::vector<Display> displays =
      mode_ != Mode::Off ? displaysOf(proxy_) : std::vector<Display>();
  if (std::ranges::count(displays, view, &Display::view) == 0)
    return std::nullopt;
  if (mode_ == Mode::OwnCamera)
    return Told{std::ranges::count(displays, Sight::SeeThrough, sightOf) > 0 ? Sight::SeeThrough
                                                                             : Sight::Unshown};
  if (displays.size() > 1 || dataConsumerOf(proxy_) != nullptr || isUnderSelection(proxy_))
    return Told{Sight::Whole};
  const Sight sight = sightOf(displays.front());
  if (sight == Sight::Whole)
    return Told{sight};
  Camera camera = cameraOf(displays.front());
  // A near plane that comes closer leaves every occluder whole.
  if (Camera same = camera; camera.nearPlane > 0 && camera.nearPlane <= told_.camera.nearPlane)
    if (same.nearPlane = told_.camera.nearPlane; same == told_.camera)
      camera = same;
  return Told{sight, camera, progressive};
}

void FollowedSurface::follow(vtkSMViewProxy* view, bool progressive)
{
  if (const std::optional<Told> told = toTell(view, progressive); told && *told != told_)
    tell(*told);
}

Outlook FollowedSurface::advance(vtkSMViewProxy* view)
{
  const std::optional<Told> told = toTell(view, told_.progressive);
  if (told && *told != told_)
    return Outlook::Changed;
  if (!told || !told_.progressive)
    return Outlook::Finished;
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(proxy_) << "Advance"
         << vtkClientServerStream::End;
  return call(stream);
}

void FollowedSurface::tell(const Told& told)
{
  told_ = told;
  const auto numbers = std::bit_cast<CameraNumbers>(told.camera);
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(proxy_) << "PrepareToFollow"
         << vtkClientServerStream::InsertArray(numbers.data(), numbers.size())
         << vtkClientServerStream::End;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(proxy_) << "Follow"
         << static_cast<int>(told.sight) << (told.progressive ? 1 : 0)
         << vtkClientServerStream::End;
  call(stream);
}

Outlook FollowedSurface::call(const vtkClientServerStream& stream)
{
  vtkSMSession* session = proxy_->GetSession();
  session->ExecuteStream(proxy_->GetLocation(), stream);
  int answer = static_cast<int>(Outlook::Finished);
  session->GetLastResult(vtkPVSession::DATA_SERVER_ROOT).GetArgument(0, 0, &answer);
  const auto outlook = static_cast<Outlook>(answer);
  if (outlook == Outlook::Changed)
    proxy_->MarkModified(proxy_);
  return outlook;
}

} // namespace isoindex
