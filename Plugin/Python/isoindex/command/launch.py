"""Runs the command again in ParaView's Python, if the compiled plugin is installed."""

import os
import sys
from pathlib import Path

WAY_TO_PARAVIEW = (
    "Build IsoIndex's ParaView plugin, and put the folder with its isoindex command on the PATH."
)
# These are set by Open MPI, by MPICH or PMI-2, and by srun itself, which without an MPI plugin sets
# neither of the others.
RANK_VARIABLES = ("ISOINDEX_RANKS", "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def started_ranks() -> int:
    return int(next(filter(None, map(os.environ.get, RANK_VARIABLES)), "1"))


def other_launcher() -> Path | None:
    """The command of an installed plugin, when this one came from pip."""
    launchers = (Path(folder, "isoindex").resolve() for folder in os.get_exec_path())
    return next(
        (
            own
            for own in launchers
            if own.is_file() and (own.parent / "../lib/IsoIndex/IsoIndex.so").is_file()
        ),
        None,
    )


def enter_paraview(words: list[str]) -> None:
    """It returns only if there is no plugin."""
    sys.stdout.flush()
    if not all(os.environ.get(name) for name in ("ISOINDEX_PLUGIN", "ISOINDEX_PVPYTHON")):
        if launcher := other_launcher():
            os.execv(launcher, [str(launcher), *words])
        return

    def extended(name: str, more: object) -> str:
        return ":".join(filter(None, [os.environ.get(name), str(more)]))

    # See Plugin/ExpatPreload.cpp. LD_PRELOAD cannot hold a path with a space.
    environment = os.environ | {
        "LD_LIBRARY_PATH": extended(
            "LD_LIBRARY_PATH", Path(os.environ["ISOINDEX_PLUGIN"]).parents[1]
        ),
        "LD_PRELOAD": extended("LD_PRELOAD", "libIsoIndexExpat.so"),
    }
    python = Path(os.environ["ISOINDEX_PVPYTHON"])
    python = python.with_name("pvbatch") if started_ranks() > 1 else python
    script = Path(__file__).parent / "start" / "run_in_paraview.py"
    # With "--" first, ParaView takes none of the words for itself.
    os.execve(python, [str(python), "--disable-registry", str(script), "--", *words], environment)
