// A list of fields to tick. For the input's fields, an empty property means all of them.
#pragma once

#include <pqPropertyWidget.h>

class QListWidget;

class pqFieldListWidget : public pqPropertyWidget
{
  Q_OBJECT

public:
  pqFieldListWidget(vtkSMProxy* proxy, vtkSMProperty* property, QWidget* parent);

  // ParaView's property links would take the list for one of names and states.
  void apply() override;
  void reset() override;

private:
  /// Empty if all of the input's are ticked, so that fields which only later steps have are taken.
  QStringList fields() const;
  void showProperty();

  vtkSMProperty* Property;
  QListWidget* List;
  bool EmptyMeansAll;
};
