#include "Plugin/ReaderPresentation.h"

#include <QDir>
#include <QFileInfo>
#include <QLabel>
#include <QTimer>
#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqCoreUtilities.h>
#include <pqObjectBuilder.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqProxyInformationWidget.h>
#include <pqServerManagerModel.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

namespace isoindex
{
namespace
{

bool isIndexReader(pqPipelineSource* source)
{
  return source != nullptr && QString(source->getProxy()->GetXMLName()) == "IsoIndexReader";
}

/// ParaView writes these labels again at every update, and for every other source.
void showStatistics(pqProxyInformationWidget* tab)
{
  pqOutputPort* port = tab->outputPort();
  if (port == nullptr || port->getPortNumber() != 0 || !isIndexReader(port->getSource()))
    return;
  vtkSMProxy* reader = port->getSource()->getProxy();
  reader->UpdatePropertyInformation();
  const vtkSMPropertyHelper statistics(reader, "Statistics");
  constexpr std::array labels{"dataType", "cellCount", "pointCount", "memory"};
  for (unsigned number = 0;
       number < std::min<unsigned>(labels.size(), statistics.GetNumberOfElements()); ++number)
    if (auto* label = tab->findChild<QLabel*>(labels[number]))
      label->setText(statistics.GetAsString(number));
}

} // namespace

void nameReadersByDirectory(QObject* owner)
{
  QObject::connect(pqApplicationCore::instance()->getObjectBuilder(),
                   qOverload<pqPipelineSource*, const QString&>(&pqObjectBuilder::readerCreated),
                   owner,
                   [](pqPipelineSource* reader, const QString& path)
                   {
                     const QFileInfo file(QDir::cleanPath(path));
                     if (isIndexReader(reader) && file.fileName() == "manifest.json")
                       reader->rename(file.absoluteDir().dirName());
                   });
}

void describeStoredData(QObject* owner)
{
  QWidget* window = pqCoreUtilities::mainWidget();
  auto* tab = window != nullptr ? window->findChild<pqProxyInformationWidget*>() : nullptr;
  if (tab == nullptr)
    return;
  // The timer puts this after ParaView's own update.
  auto* timer = new QTimer(owner);
  timer->setSingleShot(true);
  QObject::connect(timer, &QTimer::timeout, tab, [tab] { showStatistics(tab); });
  const auto start = [timer] { timer->start(); };
  QObject::connect(&pqActiveObjects::instance(), &pqActiveObjects::portChanged, timer, start);
  QObject::connect(pqApplicationCore::instance()->getServerManagerModel(),
                   &pqServerManagerModel::dataUpdated, timer, start);
}

} // namespace isoindex
