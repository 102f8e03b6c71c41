// A list of fields to tick. For the input's fields, an empty property means all of them.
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
  bool EmptyMeansAll;
};
