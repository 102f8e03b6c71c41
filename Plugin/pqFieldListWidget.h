// A list of fields to tick, for a property in which an empty list means all fields.
#pragma once

#include <pqPropertyWidget.h>

class QListWidget;

class pqFieldListWidget : public pqPropertyWidget
{
  Q_OBJECT
  Q_PROPERTY(QList<QVariant> fields READ fields WRITE setFields NOTIFY fieldsChanged)

public:
  pqFieldListWidget(vtkSMProxy* proxy, vtkSMProperty* property, QWidget* parent);

  /// Empty if all are ticked, so that fields which only later steps have are taken too.
  QList<QVariant> fields() const;
  void setFields(const QList<QVariant>& names);

Q_SIGNALS:
  void fieldsChanged();

private:
  QListWidget* List;
};
