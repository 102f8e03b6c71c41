#include "Plugin/IndexFilesDialog.h"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QDir>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSpinBox>

#include <limits>

namespace isoindex
{
namespace
{

/// Beside the files, without a series' number.
QString suggestedIndex(const QStringList& files)
{
  const QFileInfo first(files.value(0));
  QString stem = first.completeBaseName();
  if (files.size() > 1)
    stem.remove(QRegularExpression("[-_.]*\\d+$"));
  return first.dir().filePath((stem.isEmpty() ? "run" : stem) + ".isoindex");
}

QStringList namesIn(const QLineEdit* edit)
{
  QStringList names;
  for (const QString& name : edit->text().split(','))
    if (!name.trimmed().isEmpty())
      names.append(name.trimmed());
  return names;
}

} // namespace

IndexFilesDialog::IndexFilesDialog(QStringList files, QWidget* parent)
    : QDialog(parent), files_(std::move(files)),
      index_(new QLineEdit(suggestedIndex(files_), this)), fields_(new QLineEdit(this)),
      velocity_(new QLineEdit(this)), steps_(new QLineEdit(this)), memory_(new QSpinBox(this))
{
  setObjectName("IndexFilesDialog");
  setWindowTitle(tr("Index Files"));
  setMinimumWidth(560);
  auto* form = new QFormLayout(this);
  const auto addRow =
      [&](const QString& label, const char* name, QLineEdit* edit, const QString& hint)
  {
    edit->setObjectName(name);
    edit->setPlaceholderText(hint);
    form->addRow(label, edit);
  };

  auto* source = new QLabel(QFileInfo(files_.value(0)).fileName(), this);
  source->setTextFormat(Qt::PlainText);
  if (files_.size() > 1)
    source->setText(tr("%1 and %2 more").arg(source->text(), QString::number(files_.size() - 1)));
  form->addRow(tr("Files"), source);
  addRow(tr("Index"), "Index", index_, "run.isoindex");
  addRow(tr("Fields"), "Fields", fields_, tr("all, or names with commas between them"));
  for (const auto& [name, label] : {std::pair{"q-criterion", tr("Q-criterion")},
                                    {"vorticity", tr("Vorticity")},
                                    {"divergence", tr("Divergence")}})
  {
    auto* box = new QCheckBox(label, this);
    box->setObjectName(name);
    form->addRow(derived_.isEmpty() ? tr("Derive") : QString(), box);
    derived_.append(box);
  }
  addRow(tr("Velocity"), "Velocity", velocity_, tr("the only vector, or a name, or u, v, w"));
  addRow(tr("Steps"), "Steps", steps_, tr("all, or a slice such as 0:100:10"));
  memory_->setRange(1, std::numeric_limits<int>::max());
  memory_->setValue(512);
  memory_->setSuffix(" MiB");
  form->addRow(tr("Memory limit"), memory_);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, this);
  buttons->setObjectName("Buttons");
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  form->addRow(buttons);
}

QString IndexFilesDialog::index() const
{
  return QDir::cleanPath(QFileInfo(files_.value(0)).absoluteDir().absoluteFilePath(index_->text()));
}

QStringList IndexFilesDialog::arguments() const
{
  // With an equals sign, a name that starts with a dash is not taken for an option.
  QStringList words{"--output=" + index(), "--memory-limit=" + QString::number(memory_->value())};
  for (const QString& name : namesIn(fields_))
    words.append("--field=" + name);
  bool derives = false;
  for (const QCheckBox* box : derived_)
    if (box->isChecked())
    {
      words.append("--derive=" + box->objectName());
      derives = true;
    }
  for (const QString& name : derives ? namesIn(velocity_) : QStringList())
    words.append("--velocity=" + name);
  if (const QString steps = steps_->text().remove(' '); !steps.isEmpty())
    words.append("--steps=" + steps);
  return words << "--" << files_;
}

void IndexFilesDialog::accept()
{
  if (!index_->text().isEmpty() &&
      (!QFileInfo::exists(index() + "/manifest.json") ||
       QMessageBox::question(this, windowTitle(), tr("That index exists. Replace it?")) ==
           QMessageBox::Yes))
    QDialog::accept();
}

} // namespace isoindex
