"""ParaView with the plugin loaded: its errors as exceptions, and its progress as a bar."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from paraview import servermanager, simple
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkLogger, vtkOutputWindow

from isoindex.command.failure import CommandError
from isoindex.command.launch import started_ranks
from isoindex.command.progress import progress_shown


def load_plugin() -> None:
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    vtkOutputWindow.GetInstance().SetDisplayModeToNever()
    with errors_raised(), suppress(RuntimeError):  # VTK's message says more.
        simple.LoadPlugin(os.environ["ISOINDEX_PLUGIN"], ns=vars(simple))


def rank_count() -> int:
    return int(servermanager.ActiveConnection.GetNumberOfDataPartitions())


def require_joined_ranks() -> None:
    """Otherwise each process would do all the work, and write the same files."""
    started = started_ranks()
    if started > 1 and rank_count() == 1:
        raise CommandError(
            f"{started} ranks were started, but ParaView sees one. It was built without MPI, or "
            "with another MPI than the launcher's, or srun needs an MPI plugin such as "
            "--mpi=pmix. Set ISOINDEX_RANKS=1 to run each by itself."
        )


def plain(message: str) -> str:
    """Without VTK's heading of source file, class and address."""
    return re.sub(r"\A.*, line \d+\n(\w+ \(0x\w+\): )?", "", message).strip()


@contextmanager
def errors_raised(kind: type[CommandError] = CommandError, about: str = "") -> Iterator[None]:
    """VTK reports errors to its output window and carries on. This raises them at the end."""
    errors: list[str] = []

    def note(_window: object, event: str, message: str | bytes) -> None:
        text = plain(message if isinstance(message, str) else os.fsdecode(message))
        if event == "ErrorEvent":
            errors.append(about + text)
        else:
            print(f"isoindex: warning: {text}", file=sys.stderr)

    window = vtkOutputWindow.GetInstance()
    observer = calldata_type(VTK_STRING)(note)
    tags = [window.AddObserver(event, observer) for event in ("ErrorEvent", "WarningEvent")]
    try:
        yield
    finally:
        for tag in tags:
            window.RemoveObserver(tag)
    if errors:
        raise kind("\n".join(dict.fromkeys(errors)))


@contextmanager
def crashes_reported(files: list[Path]) -> Iterator[None]:
    """Some of ParaView's readers crash on a damaged file, or end the process."""
    notice = servermanager.CreateProxy("isoindex_internal", "CrashNotice")
    names = notice.GetProperty("FileNames")
    for number, file in enumerate(files):
        names.SetElement(number, str(file))
    notice.UpdateVTKObjects()
    try:
        yield
    finally:
        names.SetNumberOfElements(0)
        notice.UpdateVTKObjects()


@contextmanager
def progress_bar(label: str, algorithm: Any, quiet: bool, as_lines: bool = False) -> Iterator[None]:
    with progress_shown(label, quiet, as_lines) as show:
        tag = algorithm.AddObserver("ProgressEvent", lambda *_: show(algorithm.GetProgress()))
        try:
            yield
        finally:
            algorithm.RemoveObserver(tag)
