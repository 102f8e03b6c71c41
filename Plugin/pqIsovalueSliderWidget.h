// Stock Contour's table of isovalues, with a slider that moves the surface while it is dragged.
#pragma once

#include <pqPropertyWidget.h>

#include <QTimer>

#include <vtkSMDoubleRangeDomain.h>
#include <vtkSmartPointer.h>

#include <memory>

namespace isoindex
{
class IsovalueDrag;
}

class QLabel;
class QSlider;
class QTableView;
class pqScalarValueListPropertyWidget;

class pqIsovalueSliderWidget : public pqPropertyWidget
{
  Q_OBJECT

public:
  pqIsovalueSliderWidget(vtkSMProxy* proxy, vtkSMProperty* property, QWidget* parent);
  ~pqIsovalueSliderWidget() override;

protected:
  bool eventFilter(QObject* target, QEvent* event) override;

private Q_SLOTS:
  void followTable();
  void followSlider();

private: // NOLINT(readability-redundant-access-specifiers)
  /// The slider moves the isovalue that is selected in the table, or else the first.
  int row() const;

  pqScalarValueListPropertyWidget* Values;
  QTableView* Table;
  QSlider* Slider;
  vtkSmartPointer<vtkSMDoubleRangeDomain> Range;
  QLabel* PreviewNote;
  QTimer MoveTimer;
  std::unique_ptr<isoindex::IsovalueDrag> Drag;
  bool HasMoved = false; ///< Since `followSlider` last took the slider's value.
};
