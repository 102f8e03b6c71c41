#include "pqIsoIndexStarter.h"

#include "Plugin/BlockedEvents.h"
#include "Plugin/CostChart.h"
#include "Plugin/IndexFilesAction.h"
#include "Plugin/ReaderPresentation.h"
#include "Plugin/ViewFollower.h"
#include "Readers/Pipeline/UserCancels.h"

#include <pqApplicationCore.h>
#include <pqCoreUtilities.h>
#include <pqProgressManager.h>
#include <pqProgressWidget.h>
#include <pqRepresentation.h>
#include <pqServerManagerModel.h>

#include <QCoreApplication>
#include <QKeyEvent>
#include <QThread>

#include <utility>

using namespace isoindex;

void pqIsoIndexStarter::startup()
{
  this->StepTimer.setSingleShot(true);
  this->StepTimer.setInterval(1);
  connect(&this->StepTimer, &QTimer::timeout, this, [] { ViewFollower::instance().step(); });
  ViewFollower::instance().setWake([this] { this->StepTimer.start(); });

  connect(pqApplicationCore::instance()->getServerManagerModel(),
          &pqServerManagerModel::representationAdded, this,
          [](pqRepresentation* added)
          {
            if (!pqApplicationCore::instance()->isLoadingState())
              setUpCostChart(added->getProxy());
          });

  nameReadersByDirectory(this);
  // A plugin that loads at the start comes before the main window is complete.
  QTimer::singleShot(0, this,
                     [this]
                     {
                       addIndexFilesAction(this);
                       describeStoredData(this);
                       this->listenToAbortButton();
                     });

  connect(pqApplicationCore::instance()->getProgressManager(), &pqProgressManager::progressEndEvent,
          this, &pqIsoIndexStarter::endWork);
  isoindex::userCancels = [this] { return this->userCancels(); };
}

void pqIsoIndexStarter::listenToAbortButton()
{
  const QWidget* window = pqCoreUtilities::mainWidget();
  if (window == nullptr)
    return;
  for (const pqProgressWidget* bar : window->findChildren<pqProgressWidget*>())
    connect(bar, &pqProgressWidget::abortPressed, this,
            [this] { this->Cancelled = this->SinceListening.isValid(); });
}

void pqIsoIndexStarter::shutdown()
{
  this->StepTimer.stop();
  ViewFollower::instance().setWake({});
  isoindex::userCancels = {};
}

void pqIsoIndexStarter::endWork()
{
  if (this->SinceListening.isValid())
    pqApplicationCore::instance()->getProgressManager()->setEnableAbort(false);
  this->SinceListening.invalidate();
  this->Cancelled = false;
}

bool pqIsoIndexStarter::userCancels()
{
  constexpr int millisecondsBetween = 50;
  if (QThread::currentThread() != this->thread())
    return false;
  pqProgressManager* progress = pqApplicationCore::instance()->getProgressManager();
  if (!this->SinceListening.isValid())
    progress->setEnableAbort(true);
  else if (this->SinceListening.elapsed() < millisecondsBetween)
    return false;
  this->SinceListening.start();
  // ParaView's own filter would stop a click at the window, before it reaches the button.
  const bool wasUnblocked = progress->unblockEvents(true);
  QCoreApplication::instance()->installEventFilter(this);
  QCoreApplication::processEvents(QEventLoop::X11ExcludeTimers |
                                  QEventLoop::ExcludeSocketNotifiers);
  QCoreApplication::instance()->removeEventFilter(this);
  progress->unblockEvents(wasUnblocked);
  return std::exchange(this->Cancelled, false);
}

bool pqIsoIndexStarter::eventFilter(QObject* target, QEvent* event)
{
  if (event->type() == QEvent::KeyPress && static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape)
    this->Cancelled = true;
  // A window hands a mouse event on to its widget, and it comes through here again.
  if (dynamic_cast<QMouseEvent*>(event) != nullptr)
    return !target->isWindowType() &&
           !pqApplicationCore::instance()->getProgressManager()->nonBlockableObjects().contains(
               target);
  return blocksDuringWork(event);
}
