// The client's side of one Indexed Contour. It tells the filter how its surface is used, and sends
// it the camera.
#pragma once

#include "Plugin/SurfaceUse.h"

#include <vtkSMSourceProxy.h>
#include <vtkWeakPointer.h>

class vtkClientServerStream;

namespace isoindex
{

class FollowedSurface
{
public:
  explicit FollowedSurface(vtkSMSourceProxy* proxy) : proxy_(proxy) {}

  /// Null once the proxy is gone. Then nothing else may be called.
  vtkSMSourceProxy* proxy() const { return proxy_; }

  /// Call it after any proxy has changed, before a new consumer can pull the data. Returns true if
  /// it has switched to the whole surface.
  bool review();

  /// Switches from a preview to the exact surface. Returns false if it was none.
  bool endPreview();

  /// Call it before the view renders.
  void follow(vtkSMViewProxy* view, bool progressive);

  bool follows(vtkSMViewProxy* view) const { return messageFor(view, false).has_value(); }

  /// One step of a progressive surface. It is `Changed` if the view should render again.
  ViewStatus advance(vtkSMViewProxy* view);

private:
  enum class Mode : std::uint8_t
  {
    Off,
    OwnCamera,
    Following
  };

  struct ViewMessage
  {
    ViewUsage usage = ViewUsage::Unknown;
    Camera camera{};
    bool progressive = false;

    bool operator==(const ViewMessage&) const = default;
  };

  Mode mode() const;
  void updateFor(vtkSMProxy* consumer);

  /// None if the view does not show the surface.
  std::optional<ViewMessage> messageFor(vtkSMViewProxy* view, bool progressive) const;
  void send(const ViewMessage& message);
  ViewStatus call(const vtkClientServerStream& stream);

  vtkWeakPointer<vtkSMSourceProxy> proxy_;
  Mode mode_ = Mode::Off;
  ViewMessage lastSent_;
  bool warned_ = false;
};

} // namespace isoindex
