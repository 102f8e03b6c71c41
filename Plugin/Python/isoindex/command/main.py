"""The entry point. It decides whether a command runs here or in ParaView."""

import argparse
import signal
import sys
import time
from collections.abc import Callable

from isoindex.command import arguments, build, inspection, results
from isoindex.command.failure import CommandError
from isoindex.command.launch import WAY_TO_PARAVIEW, enter_paraview, started_ranks
from isoindex.formats.files import InputError

Command = Callable[[argparse.Namespace], None]


def command_in_paraview(options: argparse.Namespace) -> Command | None:
    """None for one that needs no ParaView. Under MPI, the first rank then runs it alone."""
    from isoindex.command.in_paraview import build as building
    from isoindex.command.in_paraview import export, session, surfaces

    session.require_joined_ranks()
    session.load_plugin()
    if options.command == "build":
        build.check_inputs(options)
        return (
            building.build
            if build.own_reader(options) is None or build.ranks_can_read(options)
            else None
        )
    return {"contour": surfaces.contour, "slice": surfaces.cut, "export": export.export}.get(
        options.command
    )


def leave_for_paraview(options: argparse.Namespace, words: list[str]) -> None:
    """It returns if the command runs here. ParaView keeps blocks, strings and cells of any type."""
    if started_ranks() > 1:
        enter_paraview(words)
        raise CommandError(
            f"Several ranks need ParaView. {WAY_TO_PARAVIEW} Or set ISOINDEX_RANKS=1 to run "
            "each by itself."
        )
    if options.command in ("contour", "slice", "export"):
        enter_paraview(words)
    if options.command != "build":
        return
    build.check_inputs(options)
    if build.own_reader(options) is None:
        enter_paraview(words)
        if options.reader or options.set or not arguments.is_index(options.inputs[0]):
            raise CommandError(
                f"{options.inputs[0]} needs ParaView's readers. {WAY_TO_PARAVIEW} For "
                "headerless values, give --shape and --type."
            )


def execute(options: argparse.Namespace, words: list[str], is_in_paraview: bool) -> None:
    start = time.monotonic()
    region = getattr(options, "region", None)
    if region and any(region[low] > region[low + 1] for low in (0, 2, 4)):
        raise CommandError("--region must be the least and the greatest x, then y and then z.")
    if not is_in_paraview:
        leave_for_paraview(options, words)
    own: dict[str, Command] = {
        "build": build.build,
        "info": inspection.info,
        "verify": inspection.verify,
    }
    own |= {"contour": results.contour, "slice": results.cut, "export": results.export}
    ((command_in_paraview(options) if is_in_paraview else None) or own[options.command])(options)
    if options.command == "build" and not options.quiet:
        print(build.built_text(options.output, time.monotonic() - start))


def main(words: list[str], is_in_paraview: bool = False) -> int:
    # A build that is stopped anywhere leaves the previous index whole, so these may end it at once.
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE):
        signal.signal(stop, signal.SIG_DFL)
    # Names need not be UTF-8. And pvpython's own streams go through VTK's output window, which the
    # commands listen to.
    sys.stdout, sys.stderr = (
        open(number, "w", encoding="utf-8", errors="surrogateescape", buffering=1, closefd=False)  # noqa: SIM115
        for number in (1, 2)
    )
    try:
        execute(arguments.parse(words), words, is_in_paraview)
    except (CommandError, InputError) as error:
        for line in str(error).splitlines():
            print(f"isoindex: {line}", file=sys.stderr)
        return error.exit_code if isinstance(error, CommandError) else 1
    except MemoryError:
        print("isoindex: The result does not fit in memory.", file=sys.stderr)
        return 1
    return 0


def run() -> None:
    sys.exit(main(sys.argv[1:]))
