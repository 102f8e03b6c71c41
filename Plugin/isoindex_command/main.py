"""The entry point, which pvpython runs."""

import os
import signal
import sys

from isoindex_command import arguments
from isoindex_command.failure import CommandError


def main(words: list[str]) -> int:
    # A build that is stopped anywhere leaves the previous index whole, so these may end it at once.
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE):
        signal.signal(stop, signal.SIG_DFL)
    # pvpython's own streams go through VTK's output window, which the commands listen to.
    sys.stdout, sys.stderr = (
        open(number, "w", encoding="utf-8", errors="surrogateescape", buffering=1, closefd=False)  # noqa: SIM115
        for number in (1, 2)
    )
    options = arguments.parse(words)

    from isoindex_command import (
        commands,
    )  # ParaView is slow to import, and --help needs none of it.

    try:
        commands.run(options)
    except CommandError as error:
        for line in str(error).splitlines():
            print(f"isoindex: {line}", file=sys.stderr)
        return error.exit_code
    return 0


def run_on_ranks(words: list[str]) -> None:
    """pvbatch lets the other ranks go only if its script ends without SystemExit."""
    try:
        code = main(words)
    except SystemExit as stop:
        code = int(bool(stop.code))
    if code != 0:
        sys.excepthook = lambda *_: None
        raise CommandError


if __name__ == "__main__":
    # The launcher puts "--" first, so that ParaView takes none of the words for itself.
    if int(os.environ["ISOINDEX_RANKS"]) > 1:
        run_on_ranks(sys.argv[2:])
    else:
        sys.exit(main(sys.argv[2:] if sys.argv[1:2] == ["--"] else sys.argv[1:]))
