"""`python -m isoindex` is the isoindex command."""

from isoindex.command.main import run

run()
