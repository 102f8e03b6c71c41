// Stock Contour's table of isovalues, with a slider that moves the surface while it is dragged.
#pragma once

#include <pqPropertyWidget.h>

#include <QTimer>

#include <vtkSMDoubleRangeDomain.h>
#include <vtkSmartPointer.h>

class QSlider;
class QTableView;
class pqScalarValueListPropertyWidget;

class pqIsovalueSliderWidget : public pqPropertyWidget
{
  Q_OBJECT

public:
  pqIsovalueSliderWidget(vtkSMProxy* proxy, vtkSMProperty* property, QWidget* parent);

private Q_SLOTS:
  void followTable();
  void followSlider(int tick);

private: // NOLINT(readability-redundant-access-specifiers)
  /// The slider moves the isovalue that is selected in the table, or else the first.
  int row() const;

  pqScalarValueListPropertyWidget* Values;
  QTableView* Table;
  QSlider* Slider;
  vtkSmartPointer<vtkSMDoubleRangeDomain> Range;
  QTimer ApplyTimer;
};
