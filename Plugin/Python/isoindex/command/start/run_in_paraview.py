"""The script that pvpython or pvbatch runs."""

import sys

from isoindex.command.failure import CommandError
from isoindex.command.launch import started_ranks
from isoindex.command.main import main

code = main(sys.argv[2:] if sys.argv[1:2] == ["--"] else sys.argv[1:], is_in_paraview=True)
if started_ranks() == 1:
    sys.exit(code)
if code != 0:
    # pvbatch lets the other ranks go only if its script ends without SystemExit.
    sys.excepthook = lambda *_: None
    raise CommandError
