// What a client tells a view-dependent contour about how its surface is used.
#pragma once

namespace isoindex
{

enum class ViewUsage : int
{
  Unknown,     ///< No client has reported anything.
  NotShown,    ///< The surface is in no view yet.
  Whole,       ///< A filter, a writer or a view needs the whole surface.
  Translucent, ///< One camera sees it, and nothing is occluded.
  Opaque
};

/// The filter's reply to that message, and to each step of a progressive surface.
enum class ViewStatus : int
{
  Finished,
  Unfinished,
  Changed ///< The filter must execute again.
};

} // namespace isoindex
