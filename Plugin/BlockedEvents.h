// The events that must not be delivered while a pipeline is executing.
#pragma once

#include <QInputEvent>

namespace isoindex
{

/// For an event filter: whether to block an event that is not from the mouse.
inline bool blocksDuringWork(QEvent* event)
{
  if (event->type() == QEvent::ShortcutOverride)
  {
    event->accept(); // Then it arrives as a key, and triggers no shortcut.
    return true;
  }
  if (event->type() == QEvent::Close)
    event->ignore();
  return dynamic_cast<QInputEvent*>(event) != nullptr || event->type() == QEvent::Close ||
         event->type() == QEvent::Shortcut || event->type() == QEvent::Timer ||
         event->type() == QEvent::Drop;
}

} // namespace isoindex
