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

bool FollowedSurface::endPreview()
{
  vtkSMPropertyHelper preview(proxy_, "Preview");
  if (preview.GetAsInt() == 0)
    return false;
  preview.Set(0);
  proxy_->UpdateProperty("Preview");
  return true;
}

bool FollowedSurface::review()
{
  if (proxy_->GetObjectsCreated() == 0)
    return false;
  if (vtkSMPropertyHelper(proxy_, "Preview").GetAsInt() != 0 && !mayPreview(proxy_) && endPreview())
    updateFor(dataConsumerOf(proxy_));
  if (const Mode now = mode(); std::exchange(mode_, now) != now && now != Mode::Off)
  {
    warned_ = false;
    send({ViewUsage::NotShown});
  }
  if (mode_ == Mode::Off || lastSent_.usage == ViewUsage::Whole)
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
  if (hasSelectedIds(proxy_) && lastSent_.usage != ViewUsage::NotShown)
    vtkWarningWithObjectMacro(proxy_, "The ids were selected on a culled surface. It is now whole, "
                                      "and has other ids: select again.");
  send({ViewUsage::Whole});
  updateFor(consumer);
  return true;
}

void FollowedSurface::updateFor(vtkSMProxy* consumer)
{
  // These two use the current output and representations, without updating them.
  const std::string_view name = consumer != nullptr ? consumer->GetXMLName() : "";
  if (name == "DataMover")
    proxy_->UpdatePipeline();
  if (name == "XMLPVAnimationWriter")
    for (const Display& display : displaysOf(proxy_))
      display.view->Update();
}

std::optional<FollowedSurface::ViewMessage> FollowedSurface::messageFor(vtkSMViewProxy* view,
                                                                        bool progressive) const
{
  const std::vector<Display> displays =
      mode_ != Mode::Off ? displaysOf(proxy_) : std::vector<Display>();
  if (std::ranges::count(displays, view, &Display::view) == 0)
    return std::nullopt;
  if (mode_ == Mode::OwnCamera)
    return ViewMessage{std::ranges::count(displays, ViewUsage::Translucent, usageOf) > 0
                           ? ViewUsage::Translucent
                           : ViewUsage::NotShown};
  if (displays.size() > 1 || dataConsumerOf(proxy_) != nullptr || isUnderSelection(proxy_))
    return ViewMessage{ViewUsage::Whole};
  const ViewUsage usage = usageOf(displays.front());
  if (usage == ViewUsage::Whole)
    return ViewMessage{usage};
  Camera camera = cameraOf(displays.front());
  // Moving the near plane closer cuts no occluder, so it needs no new culling.
  if (Camera same = camera; camera.nearPlane > 0 && camera.nearPlane <= lastSent_.camera.nearPlane)
    if (same.nearPlane = lastSent_.camera.nearPlane; same == lastSent_.camera)
      camera = same;
  return ViewMessage{usage, camera, progressive};
}

void FollowedSurface::follow(vtkSMViewProxy* view, bool progressive)
{
  if (const std::optional<ViewMessage> message = messageFor(view, progressive);
      message && *message != lastSent_)
    send(*message);
}

ViewStatus FollowedSurface::advance(vtkSMViewProxy* view)
{
  const std::optional<ViewMessage> message = messageFor(view, lastSent_.progressive);
  if (message && *message != lastSent_)
    return ViewStatus::Changed;
  if (!message || !lastSent_.progressive)
    return ViewStatus::Finished;
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(proxy_) << "Advance"
         << vtkClientServerStream::End;
  return call(stream);
}

void FollowedSurface::send(const ViewMessage& message)
{
  lastSent_ = message;
  const auto numbers = std::bit_cast<CameraNumbers>(message.camera);
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(proxy_) << "PrepareToFollow"
         << vtkClientServerStream::InsertArray(numbers.data(), numbers.size())
         << vtkClientServerStream::End;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(proxy_) << "Follow"
         << static_cast<int>(message.usage) << (message.progressive ? 1 : 0)
         << vtkClientServerStream::End;
  call(stream);
}

ViewStatus FollowedSurface::call(const vtkClientServerStream& stream)
{
  vtkSMSession* session = proxy_->GetSession();
  session->ExecuteStream(proxy_->GetLocation(), stream);
  int answer = static_cast<int>(ViewStatus::Finished);
  session->GetLastResult(vtkPVSession::DATA_SERVER_ROOT).GetArgument(0, 0, &answer);
  const auto status = static_cast<ViewStatus>(answer);
  if (status == ViewStatus::Changed)
    proxy_->MarkModified(proxy_);
  return status;
}

} // namespace isoindex
