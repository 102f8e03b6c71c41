// Ties the plugin to the GUI's events: progressive surfaces, new charts and the abort button.
#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

class pqIsoIndexStarter : public QObject
{
  Q_OBJECT

public:
  explicit pqIsoIndexStarter(QObject* parent = nullptr) : QObject(parent) {}

  void startup();
  void shutdown();

protected:
  /// While it waits for a cancel, it blocks all events that could reach the pipeline.
  bool eventFilter(QObject* target, QEvent* event) override;

private:
  /// The progress manager does not signal an abort in ParaView 6.1.
  void listenToAbortButton();
  bool userCancels();
  void endWork();

  QTimer StepTimer;
  QElapsedTimer SinceListening;
  bool Cancelled = false;
};
