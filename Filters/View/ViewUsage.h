// What a client tells a view-dependent contour about who looks at it.
#pragma once

namespace isoindex
{

enum class Sight : int
{
  Unknown,    ///< No client has said anything.
  Unshown,    ///< It is in no view yet.
  Whole,      ///< Something needs all of it.
  SeeThrough, ///< One camera sees it, and it hides nothing.
  Opaque
};

/// The answer, here and to each step of a progressive surface.
enum class Outlook : int
{
  Finished,
  Unfinished,
  Changed ///< The filter must execute again.
};

} // namespace isoindex
