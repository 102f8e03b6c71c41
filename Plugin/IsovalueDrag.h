// One drag of the isovalue slider. It shows the values on the way as previews, and leaves them out
// of the undo stack and the trace.
#pragma once

#include <QObject>
#include <QPointer>

#include <functional>
#include <vector>

class QWidget;
class pqPipelineSource;

namespace isoindex
{

class IsovalueDrag final : public QObject
{
public:
  /// While a surface is being made, only `slider` gets input.
  IsovalueDrag(pqPipelineSource* contour, QWidget* slider);
  IsovalueDrag(const IsovalueDrag&) = delete;
  IsovalueDrag& operator=(const IsovalueDrag&) = delete;

  /// Restores the isovalues from before the drag, for the caller to apply the last one as a change.
  ~IsovalueDrag() override;

  /// Makes and renders the surface. It gives up once `hasMovedOn` returns true. Returns the
  /// preview's stride, which is one for the exact surface, or zero if it gave up.
  int show(int row, double isovalue, const std::function<bool()>& hasMovedOn);

protected:
  bool eventFilter(QObject* target, QEvent* event) override;

private:
  void setPreview(bool preview);
  void deliverSliderEvents();

  QPointer<pqPipelineSource> contour_;
  QWidget* slider_;
  std::vector<double> original_;
};

} // namespace isoindex
