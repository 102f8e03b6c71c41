// File > Index Files: builds an index from files without opening them, and then opens it.
#pragma once

class QObject;

namespace isoindex
{

/// The menu item stays for as long as `owner` lives.
void addIndexFilesAction(QObject* owner);

} // namespace isoindex
