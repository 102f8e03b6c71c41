// It runs the isoindex command, so the GUI holds none of the data, stays responsive, and survives a
// reader that crashes.
#include "Plugin/IndexFilesAction.h"

#include "Plugin/IndexFilesDialog.h"

#include <QAction>
#include <QDir>
#include <QMenu>
#include <QMessageBox>
#include <QProcess>
#include <QProgressDialog>
#include <pqActiveObjects.h>
#include <pqCoreUtilities.h>
#include <pqFileDialog.h>
#include <pqLoadDataReaction.h>
#include <pqPVApplicationCore.h>
#include <pqServer.h>

#include <dlfcn.h>

#include <filesystem>

namespace isoindex
{
namespace
{

QString commandPath()
{
  Dl_info plugin{};
  dladdr(reinterpret_cast<const void*>(&commandPath), &plugin);
  std::error_code ignored;
  const std::filesystem::path folder =
      std::filesystem::canonical(plugin.dli_fname, ignored).parent_path();
  return QString::fromStdString((folder.parent_path().parent_path() / "bin/isoindex").string());
}

/// The GUI's own MPI and plugin settings must not reach the command.
QProcessEnvironment commandEnvironment()
{
  QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
  for (const QString& name : environment.keys())
    if (name.startsWith("OMPI_") || name.startsWith("PMIX_") || name.startsWith("ORTE_") ||
        name == "PV_PLUGIN_PATH")
      environment.remove(name);
  environment.insert("ISOINDEX_RANKS", "1");
  return environment;
}

void showBuildFailure(const QString& message)
{
  auto* box = new QMessageBox(QMessageBox::Critical, QObject::tr("Index Files"), message,
                              QMessageBox::Ok, pqCoreUtilities::mainWidget());
  box->setObjectName("IndexFilesFailure");
  box->setTextFormat(Qt::PlainText);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->open();
}

void openBuiltIndex(const QString& index)
{
  if (pqLoadDataReaction::loadData(QStringList{index}, "sources", "IsoIndexReader") != nullptr)
    pqPVApplicationCore::instance()->applyPipeline();
}

void runBuild(const QStringList& arguments, const QString& index)
{
  auto* dialog = new QProgressDialog(pqCoreUtilities::mainWidget());
  dialog->setObjectName("IndexFilesProgress");
  dialog->setWindowTitle(QObject::tr("Index Files"));
  dialog->setLabelText(
      QObject::tr("Writing %1").arg(QDir(index).dirName().toHtmlEscaped()).prepend("<p>"));
  dialog->setAutoClose(false);
  dialog->setAutoReset(false);

  auto* process = new QProcess(dialog);
  process->setProcessEnvironment(commandEnvironment());
  QObject::connect(
      process, &QProcess::readyReadStandardOutput, dialog,
      [=]
      {
        while (process->canReadLine())
          dialog->setValue(
              std::max(dialog->value(), process->readLine().trimmed().replace('%', "").toInt()));
      });
  QObject::connect(dialog, &QProgressDialog::canceled, process, &QProcess::terminate);
  const auto finish = [=, wasNew = !QFileInfo::exists(index)](int code, QProcess::ExitStatus status)
  {
    const QString said =
        QString::fromUtf8(process->readAllStandardError()).remove("isoindex: ").trimmed();
    const bool wasCancelled = dialog->wasCanceled();
    dialog->hide();
    dialog->deleteLater();
    if (wasCancelled && wasNew && !QFileInfo::exists(index + "/manifest.json"))
      QDir(index).removeRecursively();
    if (wasCancelled)
      return;
    if (status != QProcess::NormalExit || code != 0)
      return showBuildFailure(said.isEmpty() ? QObject::tr("%1 was not written.").arg(index)
                                             : said);
    if (said.contains("warning: "))
      qWarning("%s", qUtf8Printable(said));
    openBuiltIndex(index);
  };
  QObject::connect(process, qOverload<int, QProcess::ExitStatus>(&QProcess::finished), dialog,
                   finish);

  process->start(commandPath(), QStringList{"build", "--quiet", "--progress"} + arguments);
  if (process->waitForStarted())
    return dialog->show();
  dialog->deleteLater();
  showBuildFailure(QObject::tr("%1 cannot be started.").arg(commandPath()));
}

void indexFiles()
{
  pqServer* server = pqActiveObjects::instance().activeServer();
  if (server == nullptr || server->isRemote())
    return showBuildFailure(QObject::tr("The files are on a server. Run `isoindex build` there."));

  pqFileDialog chooser(server, pqCoreUtilities::mainWidget(), QObject::tr("Index Files"));
  chooser.setObjectName("IndexFilesChooser");
  chooser.setFileMode(pqFileDialog::ExistingFiles);
  if (chooser.exec() != QDialog::Accepted)
    return;
  QStringList files;
  for (const QStringList& group : chooser.getAllSelectedFiles())
    files += group;

  if (IndexFilesDialog settings(files, pqCoreUtilities::mainWidget());
      settings.exec() == QDialog::Accepted)
    runBuild(settings.arguments(), settings.index());
}

} // namespace

void addIndexFilesAction(QObject* owner)
{
  QWidget* window = pqCoreUtilities::mainWidget();
  auto* menu = window != nullptr ? window->findChild<QMenu*>("menu_File") : nullptr;
  if (menu == nullptr)
    return;
  auto* action =
      new QAction(QIcon(":/IsoIndex/IndexFiles.svg"), QObject::tr("Index Files..."), owner);
  action->setObjectName("actionIndexFiles");
  action->setStatusTip(QObject::tr("Write an IsoIndex directory from files, without loading them"));
  QObject::connect(action, &QAction::triggered, owner, indexFiles);
  const QList<QAction*> items = menu->actions();
  menu->insertAction(items.size() > 1 ? items[1] : nullptr, action);
}

} // namespace isoindex
