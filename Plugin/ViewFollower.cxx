#include "Plugin/ViewFollower.h"

#include "Plugin/OutlineUse.h"

#include <vtkCollection.h>
#include <vtkCollectionRange.h>
#include <vtkCommand.h>
#include <vtkProcessModule.h>
#include <vtkRenderWindow.h>
#include <vtkSMSession.h>
#include <vtkSessionIterator.h>

#include <utility>

namespace isoindex
{
namespace
{

using namespace std::string_view_literals;

/// ParaView 5.11 has no start-up hook for a plugin that is loaded without a GUI.
[[maybe_unused]] const ViewFollower& started = ViewFollower::instance();

bool isSet(void* flag)
{
  return flag != nullptr && *static_cast<int*>(flag) != 0;
}

/// A screenshot or an animation's frame is rendered without being put on the screen.
bool isCapturing(vtkSMViewProxy* view)
{
  return view->GetRenderWindow() != nullptr && view->GetRenderWindow()->GetSwapBuffers() == 0;
}

} // namespace

ViewFollower& ViewFollower::instance()
{
  // Never destroyed, because ParaView's objects call it until the process ends.
  static auto* const follower = new ViewFollower;
  return *follower;
}

ViewFollower::ViewFollower()
{
  vtkProcessModule* module = vtkProcessModule::GetProcessModule();
  const auto type = vtkProcessModule::GetProcessType();
  if (module == nullptr ||
      (type != vtkProcessModule::PROCESS_CLIENT && type != vtkProcessModule::PROCESS_BATCH))
    return;
  module->AddObserver(vtkCommand::ConnectionCreatedEvent, this, &ViewFollower::onSession);
  const auto sessions = vtk::TakeSmartPointer(module->NewSessionIterator());
  for (sessions->InitTraversal(); !sessions->IsDoneWithTraversal(); sessions->GoToNextItem())
    watchSession(vtkPVSessionBase::SafeDownCast(sessions->GetCurrentSession()));
}

void ViewFollower::onSession(vtkObject* /*module*/, unsigned long /*event*/, void* id)
{
  watchSession(vtkPVSessionBase::SafeDownCast(
      vtkProcessModule::GetProcessModule()->GetSession(*static_cast<vtkIdType*>(id))));
}

void ViewFollower::watchSession(vtkPVSessionBase* session)
{
  if (session == nullptr)
    return;
  playing_ = false;
  session->AddObserver(vtkPVSessionBase::RegisterRemoteObjectEvent, this,
                       &ViewFollower::onNewObject);
  const vtkNew<vtkCollection> objects;
  session->GetAllRemoteObjects(objects);
  for (vtkObject* object : vtk::Range(objects.Get()))
    watch(object);
}

void ViewFollower::onNewObject(vtkObject* session, unsigned long /*event*/, void* id)
{
  watch(vtkPVSessionBase::SafeDownCast(session)->GetRemoteObject(*static_cast<vtkTypeUInt32*>(id)));
}

void ViewFollower::watch(vtkObject* object)
{
  auto* proxy = vtkSMProxy::SafeDownCast(object);
  if (proxy == nullptr || proxy->GetXMLName() == nullptr)
    return;
  proxy->AddObserver(vtkCommand::UpdateEvent, this, &ViewFollower::onProxyUpdate);
  watchScene(proxy);
  if (auto* source = vtkSMSourceProxy::SafeDownCast(proxy);
      source != nullptr && proxy->GetXMLName() == "IndexedContour"sv)
    surfaces_.emplace_back(source);
  if (vtkSMViewProxy::SafeDownCast(proxy) == nullptr)
    return;
  proxy->AddObserver(vtkCommand::StartEvent, this, &ViewFollower::beforeRender);
  proxy->AddObserver(vtkCommand::EndEvent, this, &ViewFollower::afterRender);
}

std::list<FollowedSurface>& ViewFollower::surfaces()
{
  std::erase_if(surfaces_, [](const FollowedSurface& one) { return one.proxy() == nullptr; });
  return surfaces_;
}

void ViewFollower::watchScene(vtkSMProxy* proxy)
{
  if (proxy->GetXMLName() != "AnimationScene"sv || proxy->GetObjectsCreated() == 0)
    return;
  auto* scene = vtkObject::SafeDownCast(proxy->GetClientSideObject());
  if (scene == nullptr || scene == scene_)
    return;
  scene_ = scene;
  scene->AddObserver(vtkCommand::StartEvent, this, &ViewFollower::onPlay);
  scene->AddObserver(vtkCommand::EndEvent, this, &ViewFollower::onPlay);
}

void ViewFollower::onPlay(vtkObject* /*scene*/, unsigned long event, void* /*unused*/)
{
  playing_ = event == vtkCommand::StartEvent;
}

void ViewFollower::onProxyUpdate(vtkObject* caller, unsigned long /*event*/, void* /*unused*/)
{
  watchScene(vtkSMProxy::SafeDownCast(caller));
  checkOutlineUse(vtkSMProxy::SafeDownCast(caller));
  if (std::exchange(reviewing_, true))
    return;
  for (FollowedSurface& surface : surfaces())
    if (surface.review() && wake_)
      for (const Display& display : displaysOf(surface.proxy()))
        wait({display.view, true});
  reviewing_ = false;
}

bool ViewFollower::isProgressive(vtkSMViewProxy* view) const
{
  vtkRenderWindow* window = view->GetRenderWindow();
  return window != nullptr && !isCapturing(view) && !playing_ &&
         vtkProcessModule::GetProcessType() == vtkProcessModule::PROCESS_CLIENT &&
         (wake_ || window->GetShowWindow());
}

void ViewFollower::beforeRender(vtkObject* caller, unsigned long /*event*/, void* interactive)
{
  auto* view = vtkSMViewProxy::SafeDownCast(caller);
  for (FollowedSurface& surface : surfaces())
    if (isCapturing(view) || playing_)
      surface.endPreview();
  // During a drag the surface stays as it is.
  std::erase_if(waiting_, [&](const Waiting& one) { return one.view == view; });
  if (isSet(interactive) && !isCapturing(view))
    return;
  for (FollowedSurface& surface : surfaces())
    surface.follow(view, isProgressive(view));
}

void ViewFollower::afterRender(vtkObject* caller, unsigned long /*event*/, void* interactive)
{
  auto* view = vtkSMViewProxy::SafeDownCast(caller);
  if (isSet(interactive) || catchingUp_ || !isProgressive(view))
    return;
  if (wake_)
  {
    // A render may have produced a first part that the client does not know of yet.
    if (std::ranges::any_of(surfaces(), [&](const auto& one) { return one.follows(view); }))
      wait({view, false});
    return;
  }
  catchingUp_ = true;
  while (advance(view))
  {
  }
  for (FollowedSurface& surface : surfaces())
    surface.follow(view, false);
  catchingUp_ = false;
}

bool ViewFollower::advance(vtkSMViewProxy* view)
{
  ViewStatus status = ViewStatus::Finished;
  for (FollowedSurface& surface : surfaces())
    status = std::max(status, surface.advance(view));
  if (status == ViewStatus::Changed)
    view->StillRender();
  return status != ViewStatus::Finished;
}

void ViewFollower::wait(const Waiting& waiting)
{
  waiting_.push_back(waiting);
  wake_();
}

void ViewFollower::step()
{
  for (const auto& [view, renders] : std::exchange(waiting_, {}))
  {
    if (view == nullptr || view->GetSession() == nullptr)
      continue;
    if (view->GetSession()->GetPendingProgress())
      wait({view, renders});
    else if (renders)
      view->StillRender();
    else if (advance(view) && std::ranges::count(waiting_, view, &Waiting::view) == 0)
      wait({view, false});
  }
}

} // namespace isoindex
