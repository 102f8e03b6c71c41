// UseRegion and the six bounds of Region, with ParaView's box in the view.
#pragma once

#include <pqInteractivePropertyWidget.h>

#include <QVariant>

#include <array>

class QCheckBox;
class pqDoubleLineEdit;

class pqRegionWidget : public pqInteractivePropertyWidget
{
  Q_OBJECT
  Q_PROPERTY(QList<QVariant> region READ region WRITE setRegion NOTIFY regionChanged)

public:
  pqRegionWidget(vtkSMProxy* proxy, vtkSMPropertyGroup* group, QWidget* parent = nullptr);

  QList<QVariant> region() const;
  void setRegion(const QList<QVariant>& ends);

  /// ParaView shows the box whenever the panel is shown.
  void setWidgetVisible(bool visible) override;

Q_SIGNALS:
  void regionChanged();

protected:
  void placeWidget() override;

private:
  QWidget* makeDetails();
  void followBox();
  void followDataBounds();
  void change(const std::array<double, 6>& ends);

  std::array<double, 6> Ends{};
  std::array<pqDoubleLineEdit*, 6> Editors{};
  QCheckBox* Used = nullptr;
  QCheckBox* ShowsBox = nullptr;
};
