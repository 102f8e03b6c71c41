"""The ways in which a command fails, and their exit codes."""

EXIT_CODES = """exit codes:
  0  success
  1  a file could not be read or written, or does not hold what was asked for
  2  the command line is wrong
  3  the index is missing, damaged or not an index"""


class CommandError(Exception):
    exit_code = 1


class UsageError(CommandError):
    exit_code = 2


class BadIndexError(CommandError):
    exit_code = 3
