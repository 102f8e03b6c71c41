#include "pqFieldListWidget.h"

#include <QListWidget>
#include <QVBoxLayout>
#include <vtkSMArrayListDomain.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSMStringVectorProperty.h>

#include <algorithm>

namespace
{

QStringList offeredFields(vtkSMProxy* proxy, vtkSMProperty* property)
{
  auto* domain = property->FindDomain<vtkSMStringListDomain>();
  QStringList names;
  for (unsigned number = 0; number < domain->GetNumberOfStrings(); ++number)
    names.append(domain->GetString(number));
  names.removeDuplicates();

  // An index's outline also lists each vector's components and magnitude.
  vtkSMProxy* input = vtkSMPropertyHelper(proxy, "Input").GetAsProxy();
  if (domain->IsA("vtkSMArrayListDomain") == 0 || input == nullptr ||
      QString(input->GetXMLName()) != "IsoIndexReader")
    return names;
  input->UpdatePropertyInformation();
  const vtkSMPropertyHelper stored(input, "FieldNames");
  names.clear();
  for (unsigned number = 0; number < stored.GetNumberOfElements(); ++number)
    names.append(stored.GetAsString(number));
  return names;
}

} // namespace

pqFieldListWidget::pqFieldListWidget(vtkSMProxy* proxy, vtkSMProperty* property, QWidget* parent)
    : pqPropertyWidget(proxy, parent), Property(property), List(new QListWidget(this)),
      EmptyMeansAll(property->FindDomain<vtkSMArrayListDomain>() != nullptr)
{
  constexpr int mostRows = 8;
  this->setChangeAvailableAsChangeFinished(true);
  this->List->setObjectName("FieldList");
  this->List->addItems(offeredFields(proxy, property));
  this->List->setFixedHeight(std::clamp(this->List->count(), 1, mostRows) *
                                 this->List->sizeHintForRow(0) +
                             4 * this->List->frameWidth());
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(this->List);
  this->showProperty();

  connect(this->List, &QListWidget::itemChanged, this,
          [this](QListWidgetItem* item)
          {
            // The property cannot say "none", so the last tick stays.
            if (this->EmptyMeansAll && item->checkState() == Qt::Unchecked &&
                this->fields().isEmpty())
              item->setCheckState(Qt::Checked);
            else
              Q_EMIT this->changeAvailable();
          });
}

void pqFieldListWidget::apply()
{
  std::vector<std::string> names;
  for (const QString& name : this->fields())
    names.push_back(name.toStdString());
  vtkSMStringVectorProperty::SafeDownCast(this->Property)->SetElements(names);
  this->proxy()->UpdateVTKObjects();
  pqPropertyWidget::apply();
}

void pqFieldListWidget::reset()
{
  this->showProperty();
  pqPropertyWidget::reset();
}

QStringList pqFieldListWidget::fields() const
{
  QStringList ticked;
  for (int row = 0; row < this->List->count(); ++row)
    if (this->List->item(row)->checkState() == Qt::Checked)
      ticked.append(this->List->item(row)->text());
  return this->EmptyMeansAll && ticked.size() == this->List->count() ? QStringList() : ticked;
}

void pqFieldListWidget::showProperty()
{
  QStringList names;
  for (const std::string& name :
       vtkSMStringVectorProperty::SafeDownCast(this->Property)->GetElements())
    names.append(QString::fromStdString(name));
  names.removeAll(QString());
  const QSignalBlocker blocker(this->List);
  for (int row = 0; row < this->List->count(); ++row)
    this->List->item(row)->setCheckState((this->EmptyMeansAll && names.isEmpty()) ||
                                                 names.contains(this->List->item(row)->text())
                                             ? Qt::Checked
                                             : Qt::Unchecked);
}
