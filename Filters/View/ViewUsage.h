// What a client tells a view-dependent contour about who looks at it.
#pragma once

namespace isoindex
{

enum class ViewUsage : int
{
  Unknown,     ///< No client has said anything.
  NotShown,    ///< It is in no view yet.
  Whole,       ///< Something needs all of it.
  Translucent, ///< One camera sees it, and it hides nothing.
  Opaque
};

/// The answer, here and to each step of a progressive surface.
enum class ViewStatus : int
{
  Finished,
  Unfinished,
  Changed ///< The filter must execute again.
};

} // namespace isoindex
