"""Runs the command and the GUI as processes of their own."""

import os
import subprocess

# A process that has started MPI leaves variables behind that would make the next one join it.
# Each test says itself which processes have the plugin.
LEFT_OUT = ("OMPI_", "PMIX_", "ORTE_", "PV_PLUGIN_PATH")
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith(LEFT_OUT)}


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
    assert result.returncode == code, f"{result.stdout}\n{result.stderr}"
    assert "Traceback" not in (result.stderr or ""), result.stderr
    return result


def isoindex(*words, **options):
    """The launcher has to preload what it needs by itself."""
    return run([os.environ["ISOINDEX_COMMAND"], *words], LD_PRELOAD="", **options)
