#include "pqRegionWidget.h"

#include <pqDoubleLineEdit.h>

#include <QCheckBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

#include <vtkPVDataInformation.h>
#include <vtkSMNewWidgetRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

namespace
{

QList<QVariant> listOf(const std::array<double, 6>& ends)
{
  return {ends[0], ends[1], ends[2], ends[3], ends[4], ends[5]};
}

} // namespace

pqRegionWidget::pqRegionWidget(vtkSMProxy* proxy, vtkSMPropertyGroup* group, QWidget* parent)
    : pqInteractivePropertyWidget("representations", "BoxWidgetRepresentation", proxy, group,
                                  parent)
{
  // The box is the unit cube, moved and scaled.
  vtkSMProxy* box = this->widgetProxy();
  vtkSMPropertyHelper(box, "PlaceFactor").Set(1.0);
  vtkSMPropertyHelper(box, "PlaceWidget").Set(std::array{0., 1., 0., 1., 0., 1.}.data(), 6);
  vtkSMPropertyHelper(box, "RotationEnabled").Set(0);
  box->UpdateVTKObjects();

  auto* used = this->Used = new QCheckBox(tr("Use Region"), this);
  used->setObjectName("UseRegion");
  used->setToolTip(pqPropertyWidget::getTooltip(proxy->GetProperty("UseRegion")));
  QWidget* details = this->makeDetails();
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(used);
  layout->addWidget(details);

  const auto showBox = [this, used, details]
  {
    details->setVisible(used->isChecked());
    this->setWidgetVisible(true);
  };
  connect(used, &QCheckBox::toggled, this, showBox);
  connect(this->ShowsBox, &QCheckBox::toggled, this, showBox);
  connect(this, &pqRegionWidget::interaction, this, &pqRegionWidget::followBox);
  this->addPropertyLink(used, "checked", SIGNAL(toggled(bool)), proxy->GetProperty("UseRegion"));
  this->addPropertyLink(this, "region", SIGNAL(regionChanged()), proxy->GetProperty("Region"));
  showBox();
}

void pqRegionWidget::setWidgetVisible(bool visible)
{
  pqInteractivePropertyWidget::setWidgetVisible(visible && this->Used->isChecked() &&
                                                this->ShowsBox->isChecked());
}

QWidget* pqRegionWidget::makeDetails()
{
  auto* details = new QWidget(this);
  details->setObjectName("Details");
  auto* grid = new QGridLayout(details);
  grid->setContentsMargins(0, 0, 0, 0);
  for (int end = 0; end < 6; ++end)
  {
    const QString axis(QChar('X' + end / 2));
    auto* editor = this->Editors[end] = new pqDoubleLineEdit(details);
    editor->setObjectName(axis + (end % 2 == 0 ? "Min" : "Max"));
    if (end % 2 == 0)
      grid->addWidget(new QLabel(axis, details), end / 2, 0);
    grid->addWidget(editor, end / 2, 1 + end % 2);
    connect(editor, &pqDoubleLineEdit::textChangedAndEditingFinished, this,
            [this, editor, end]
            {
              std::array<double, 6> ends = this->Ends;
              ends[end] = editor->text().toDouble();
              this->change(ends);
            });
  }
  this->ShowsBox = new QCheckBox(tr("Show Box"), details);
  this->ShowsBox->setObjectName("ShowBox");
  this->ShowsBox->setChecked(true);
  auto* reset = new QPushButton(tr("Reset to Bounds"), details);
  reset->setObjectName("Reset");
  connect(reset, &QPushButton::clicked, this, &pqRegionWidget::followDataBounds);
  grid->addWidget(this->ShowsBox, 3, 0, 1, 2);
  grid->addWidget(reset, 3, 2);
  return details;
}

QList<QVariant> pqRegionWidget::region() const
{
  return listOf(this->Ends);
}

void pqRegionWidget::setRegion(const QList<QVariant>& ends)
{
  for (int end = 0; end < 6; ++end)
  {
    this->Ends[end] = ends.value(end).toDouble();
    this->Editors[end]->setText(ends.value(end).toString());
  }
  this->placeWidget();
}

void pqRegionWidget::change(const std::array<double, 6>& ends)
{
  this->setRegion(listOf(ends));
  Q_EMIT this->regionChanged();
}

void pqRegionWidget::placeWidget()
{
  vtkSMProxy* box = this->widgetProxy();
  const auto side = [&](std::size_t axis)
  { return this->Ends[2 * axis + 1] - this->Ends[2 * axis]; };
  // A box without thickness would lose its axes.
  const double least = 1e-9 * std::max({side(0), side(1), side(2), 1e-30});
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    vtkSMPropertyHelper(box, "Position").Set(axis, this->Ends[2 * axis]);
    vtkSMPropertyHelper(box, "Scale").Set(axis, std::max(side(axis), least));
    vtkSMPropertyHelper(box, "Rotation").Set(axis, 0.0);
  }
  box->UpdateVTKObjects();
  this->render();
}

void pqRegionWidget::followBox()
{
  vtkSMProxy* box = this->widgetProxy();
  box->UpdatePropertyInformation();
  std::array<double, 6> ends{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    ends[2 * axis] = vtkSMPropertyHelper(box, "PositionInfo").GetAsDouble(axis);
    ends[2 * axis + 1] =
        ends[2 * axis] + std::abs(vtkSMPropertyHelper(box, "ScaleInfo").GetAsDouble(axis));
  }
  this->change(ends);
}

void pqRegionWidget::followDataBounds()
{
  const vtkSMPropertyHelper input(this->proxy(), "Input");
  auto* source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  if (source == nullptr)
    return;
  std::array<double, 6> ends{};
  source->GetDataInformation(input.GetOutputPort())->GetBounds(ends.data());
  if (ends[0] <= ends[1])
    this->change(ends);
}
