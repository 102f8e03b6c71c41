#include "pqIsovalueSliderWidget.h"

#include <pqCoreUtilities.h>
#include <pqPVApplicationCore.h>
#include <pqScalarValueListPropertyWidget.h>

#include <QSlider>
#include <QTableView>
#include <QVBoxLayout>

#include <vtkCommand.h>
#include <vtkSMProperty.h>

#include <algorithm>
#include <cmath>

namespace
{

constexpr int lastTick = 1000;

/// Rounded to the decimals that a tick can change, so that the table shows a short number.
double valueAt(int tick, double low, double high)
{
  const double value = std::lerp(low, high, static_cast<double>(tick) / lastTick);
  const double scale = std::pow(10, -std::floor(std::log10((high - low) / lastTick)));
  const double rounded = std::round(value * scale) / scale;
  return std::isfinite(rounded) ? std::clamp(rounded, low, high) : value;
}

} // namespace

pqIsovalueSliderWidget::pqIsovalueSliderWidget(vtkSMProxy* proxy, vtkSMProperty* property,
                                               QWidget* parent)
    : pqPropertyWidget(proxy, parent),
      Values(new pqScalarValueListPropertyWidget(property, proxy, this)),
      Table(this->Values->findChild<QTableView*>()), Slider(new QSlider(Qt::Horizontal, this)),
      Range(property->FindDomain<vtkSMDoubleRangeDomain>())
{
  this->setShowLabel(false);
  this->setChangeAvailableAsChangeFinished(true);
  this->Values->setObjectName("ScalarValueList");
  this->Values->setRangeDomain(this->Range);
  this->addPropertyLink(this->Values, "scalars", SIGNAL(scalarsChanged()), property);
  this->Slider->setObjectName("Slider");
  this->Slider->setRange(0, lastTick);
  this->Slider->setPageStep(lastTick / 20);
  this->Slider->setToolTip(tr("Moves the selected isovalue, and applies at once."));
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(this->Slider);
  layout->addWidget(this->Values);

  using Self = pqIsovalueSliderWidget;
  connect(this->Slider, &QSlider::valueChanged, this, &Self::followSlider);
  connect(this->Values, &pqScalarValueListPropertyWidget::scalarsChanged, this, &Self::followTable);
  connect(this->Table->model(), &QAbstractItemModel::modelReset, this, &Self::followTable);
  connect(this->Table->selectionModel(), &QItemSelectionModel::currentChanged, this,
          &Self::followTable);
  pqCoreUtilities::connect(this->Range, vtkCommand::DomainModifiedEvent, this, SLOT(followTable()));
  this->followTable();

  // Moves that arrive while a surface is being made are applied together, not one by one.
  this->ApplyTimer.setSingleShot(true);
  connect(&this->ApplyTimer, &QTimer::timeout, pqPVApplicationCore::instance(),
          &pqPVApplicationCore::applyPipeline);
}

int pqIsovalueSliderWidget::row() const
{
  return std::max(this->Table->currentIndex().row(), 0);
}

void pqIsovalueSliderWidget::followTable()
{
  const QVariantList values = this->Values->scalars();
  const double low = this->Range->GetMinimum(0);
  const double high = this->Range->GetMaximum(0);
  this->Slider->setEnabled(low < high && this->row() < values.size());
  const double share = (values.value(this->row()).toDouble() - low) / (high - low);
  if (!std::isfinite(share) || this->Slider->isSliderDown())
    return;
  const QSignalBlocker blocker(this->Slider);
  this->Slider->setValue(static_cast<int>(std::round(lastTick * std::clamp(share, 0.0, 1.0))));
}

void pqIsovalueSliderWidget::followSlider(int tick)
{
  QAbstractItemModel* model = this->Table->model();
  model->setData(model->index(this->row(), 0),
                 valueAt(tick, this->Range->GetMinimum(0), this->Range->GetMaximum(0)));
  this->ApplyTimer.start();
}
