"""Runs the command and the GUI as processes of their own."""

import os
import subprocess
from pathlib import Path

# A process that has started MPI leaves variables behind that would make the next one join it.
# Each test says itself which processes have the plugin.
LEFT_OUT = ("OMPI_", "PMIX_", "ORTE_", "PV_PLUGIN_PATH")
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith(LEFT_OUT)}
PROGRAMS = Path(os.environ["ISOINDEX_PVPYTHON"]).parent
# A test may run as root, and with more ranks than cores.
MPI_VARIABLES = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


def run(words, code=0, stderr=subprocess.PIPE, **variables):
    result = subprocess.run(
        list(map(str, words)),
        stdout=subprocess.PIPE,
        stderr=stderr,
        text=True,
        env=ENVIRONMENT | variables,
        timeout=200,
        check=False,
    )
    assert result.returncode == code, f"{result.stdout}\n{result.stderr}".split("Loguru")[0]
    assert "Traceback" not in (result.stderr or ""), result.stderr
    return result


def mpi_words(count, options=()):
    return ["mpirun", "--oversubscribe", "--timeout", "180", *options, "-n", str(count)]


def mpirun(count, words, options=(), **variables):
    return run([*mpi_words(count, options), *words], **MPI_VARIABLES, **variables)


def isoindex(*words, **options):
    """The launcher has to preload what it needs by itself."""
    return run([os.environ["ISOINDEX_COMMAND"], *words], LD_PRELOAD="", **options)
