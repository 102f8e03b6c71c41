#include "Plugin/IsovalueDrag.h"

#include "Plugin/BlockedEvents.h"
#include "Plugin/SurfaceUse.h"
#include "Readers/Pipeline/UserCancels.h"

#include <QCoreApplication>
#include <QMouseEvent>
#include <QThread>
#include <QWidget>
#include <pqPVApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqProgressManager.h>
#include <pqServer.h>
#include <pqTimeKeeper.h>
#include <pqUndoStack.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

namespace isoindex
{
namespace
{

int reported(vtkSMSourceProxy* contour, const char* name)
{
  vtkPVArrayInformation* array =
      contour->GetDataInformation()->GetFieldDataInformation()->GetArrayInformation(name);
  return array != nullptr ? static_cast<int>(array->GetComponentRange(0)[1]) : 0;
}

} // namespace

IsovalueDrag::IsovalueDrag(pqPipelineSource* contour, QWidget* slider)
    : contour_(contour), slider_(slider)
{
  // Other changes in the panel are a step of their own.
  setPreview(mayPreview(contour->getSourceProxy()));
  if (contour->modifiedState() != pqProxy::UNMODIFIED)
    pqPVApplicationCore::instance()->applyPipeline();
  original_ = vtkSMPropertyHelper(contour->getProxy(), "ContourValues").GetDoubleArray();
}

IsovalueDrag::~IsovalueDrag()
{
  if (contour_ == nullptr)
    return;
  const pqScopedUndoExclude excluded;
  vtkSMPropertyHelper(contour_->getProxy(), "ContourValues")
      .Set(original_.data(), original_.size());
  setPreview(false);
  contour_->renderAllViews();
}

void IsovalueDrag::setPreview(bool preview)
{
  const pqScopedUndoExclude excluded;
  vtkSMPropertyHelper(contour_->getProxy(), "Preview").Set(preview ? 1 : 0);
  contour_->getProxy()->UpdateVTKObjects();
}

int IsovalueDrag::show(int row, double isovalue, const std::function<bool()>& hasMovedOn)
{
  if (contour_ == nullptr)
    return 0;
  const pqScopedUndoExclude excluded;
  vtkSMSourceProxy* proxy = contour_->getSourceProxy();
  vtkSMPropertyHelper(proxy, "ContourValues").Set(row, isovalue);
  setPreview(mayPreview(proxy));

  bool gaveUp = false;
  isSuperseded = [&]
  {
    if (QThread::currentThread() == thread())
      deliverSliderEvents();
    return gaveUp = hasMovedOn();
  };
  proxy->UpdatePipeline(contour_->getServer()->getTimeKeeper()->getTime());
  isSuperseded = {};
  if (gaveUp)
  {
    proxy->MarkModified(proxy);
    return 0;
  }
  contour_->renderAllViews(true);
  return reported(proxy, "Preview") != 0 ? reported(proxy, "Stride") : 1;
}

void IsovalueDrag::deliverSliderEvents()
{
  pqProgressManager* progress = pqApplicationCore::instance()->getProgressManager();
  const bool wasUnblocked = progress->unblockEvents(true);
  QCoreApplication::instance()->installEventFilter(this);
  QCoreApplication::processEvents(QEventLoop::X11ExcludeTimers |
                                  QEventLoop::ExcludeSocketNotifiers);
  QCoreApplication::instance()->removeEventFilter(this);
  progress->unblockEvents(wasUnblocked);
}

bool IsovalueDrag::eventFilter(QObject* target, QEvent* event)
{
  // A window hands a mouse event on to its widget, and it comes through here again.
  if (dynamic_cast<QMouseEvent*>(event) != nullptr)
    return !target->isWindowType() && target != slider_;
  return blocksDuringWork(event);
}

} // namespace isoindex
