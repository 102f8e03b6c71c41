// Asks for the options of a build from files.
#pragma once

#include <QDialog>

class QCheckBox;
class QLineEdit;
class QSpinBox;

namespace isoindex
{

class IndexFilesDialog final : public QDialog
{
public:
  IndexFilesDialog(QStringList files, QWidget* parent);

  QString index() const;

  /// For `isoindex build`.
  QStringList arguments() const;

  /// It asks before an index is replaced.
  void accept() override;

private:
  QStringList files_;
  QLineEdit* index_;
  QLineEdit* fields_;
  QList<QCheckBox*> derived_;
  QLineEdit* velocity_;
  QLineEdit* steps_;
  QSpinBox* memory_;
};

} // namespace isoindex
