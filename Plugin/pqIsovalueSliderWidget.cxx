#include "pqIsovalueSliderWidget.h"

#include "Plugin/IsovalueDrag.h"

#include <pqCoreUtilities.h>
#include <pqPVApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqScalarValueListPropertyWidget.h>
#include <pqServerManagerModel.h>

#include <QEvent>
#include <QLabel>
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
      Range(property->FindDomain<vtkSMDoubleRangeDomain>()), PreviewNote(new QLabel(this))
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
  this->Slider->setFocusPolicy(Qt::StrongFocus);
  this->Slider->installEventFilter(this);
  this->PreviewNote->setObjectName("PreviewNote");
  this->PreviewNote->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(this->Slider);
  layout->addWidget(this->PreviewNote);
  layout->addWidget(this->Values);

  using Self = pqIsovalueSliderWidget;
  connect(this->Slider, &QSlider::valueChanged, this,
          [this]
          {
            this->HasMoved = true;
            this->MoveTimer.start();
          });
  connect(this->Slider, &QSlider::sliderReleased, this, [this] { this->MoveTimer.start(); });
  connect(this->Values, &pqScalarValueListPropertyWidget::scalarsChanged, this, &Self::followTable);
  connect(this->Table->model(), &QAbstractItemModel::modelReset, this, &Self::followTable);
  connect(this->Table->selectionModel(), &QItemSelectionModel::currentChanged, this,
          &Self::followTable);
  pqCoreUtilities::connect(this->Range, vtkCommand::DomainModifiedEvent, this, SLOT(followTable()));
  this->followTable();

  // Of the moves that arrive while a surface is being made, only the last counts.
  this->MoveTimer.setSingleShot(true);
  connect(&this->MoveTimer, &QTimer::timeout, this, &Self::followSlider);
}

pqIsovalueSliderWidget::~pqIsovalueSliderWidget() = default;

bool pqIsovalueSliderWidget::eventFilter(QObject* target, QEvent* event)
{
  if (event->type() != QEvent::Wheel)
    return pqPropertyWidget::eventFilter(target, event);
  event->ignore(); // It then scrolls the panel.
  return true;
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
  if (!std::isfinite(share) || this->Slider->isSliderDown() || this->HasMoved || this->Drag)
    return;
  const QSignalBlocker blocker(this->Slider);
  this->Slider->setValue(static_cast<int>(std::round(lastTick * std::clamp(share, 0.0, 1.0))));
}

void pqIsovalueSliderWidget::followSlider()
{
  const bool isDragged = this->Slider->isSliderDown();
  if (!this->HasMoved && (isDragged || !this->Drag))
    return;
  const int row = this->row();
  const double value =
      valueAt(this->Slider->value(), this->Range->GetMinimum(0), this->Range->GetMaximum(0));
  auto* contour =
      pqApplicationCore::instance()->getServerManagerModel()->findItem<pqPipelineSource*>(
          this->proxy());
  QAbstractItemModel* model = this->Table->model();
  if (isDragged && contour != nullptr)
  {
    if (!this->Drag)
      this->Drag = std::make_unique<isoindex::IsovalueDrag>(contour, this->Slider);
    this->HasMoved = false;
    if (const int stride = this->Drag->show(row, value, [this] { return this->HasMoved; });
        stride > 0)
      this->PreviewNote->setText(stride > 1 ? tr("Preview, with a stride of %1").arg(stride) : "");
    this->Table->setCurrentIndex(model->index(row, 0));
    return;
  }
  this->HasMoved = true; // The slider stays where it is while the original values come back.
  this->Drag.reset();
  this->HasMoved = false;
  this->PreviewNote->clear();
  model->setData(model->index(row, 0), value);
  this->Table->setCurrentIndex(model->index(row, 0));
  pqPVApplicationCore::instance()->applyPipeline();
}
