// Makes view-dependent contours follow their views, in any client that loads the plugin.
//
// It observes the sessions' proxies, and adds no proxy class or representation. So stock
// representations and traces work, and a client without the plugin can still use the filter.
#pragma once

#include "Plugin/FollowedSurface.h"

#include <vtkSMViewProxy.h>

#include <functional>
#include <list>

class vtkPVSessionBase;

namespace isoindex
{

class ViewFollower
{
public:
  static ViewFollower& instance();

  /// For a client with an event loop: `wake` must schedule a call of `step`. Without it, a render
  /// goes through all parts of a progressive surface before it returns.
  void setWake(std::function<void()> wake) { wake_ = std::move(wake); }
  void step();

private:
  /// A view that is waiting to render, or to advance its surfaces.
  struct Waiting
  {
    vtkWeakPointer<vtkSMViewProxy> view;
    bool renders = false;
  };

  ViewFollower();

  void watchSession(vtkPVSessionBase* session);
  void watch(vtkObject* object);

  void onSession(vtkObject* module, unsigned long event, void* id);
  void onNewObject(vtkObject* session, unsigned long event, void* id);
  void onProxyUpdate(vtkObject* caller, unsigned long event, void* unused);
  void watchScene(vtkSMProxy* proxy);
  void onPlay(vtkObject* scene, unsigned long event, void* unused);
  void beforeRender(vtkObject* caller, unsigned long event, void* interactive);
  void afterRender(vtkObject* caller, unsigned long event, void* interactive);

  /// The surfaces whose proxies are alive.
  std::list<FollowedSurface>& surfaces();
  bool isProgressive(vtkSMViewProxy* view) const;

  /// Whether there is more to do.
  bool advance(vtkSMViewProxy* view);
  void wait(const Waiting& waiting);

  std::list<FollowedSurface> surfaces_;
  std::vector<Waiting> waiting_;
  vtkWeakPointer<vtkObject> scene_;
  std::function<void()> wake_;
  bool playing_ = false;
  bool reviewing_ = false;
  bool catchingUp_ = false;
};

} // namespace isoindex
