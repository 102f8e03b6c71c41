// Makes the GUI show a reader as the index that it stands for, and not as a manifest and an
// outline.
#pragma once

class QObject;

namespace isoindex
{

// Both work for as long as `owner` lives.

/// A reader that was opened by its manifest gets the name of the index's directory.
void nameReadersByDirectory(QObject* owner);

/// The Information tab shows the stored data's statistics in place of the outline's.
void describeStoredData(QObject* owner);

} // namespace isoindex
