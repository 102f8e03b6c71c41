"""The script that the plugin's launcher starts."""

from isoindex.command.main import run

run()
