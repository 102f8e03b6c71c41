"""`isoindex info` and `isoindex verify`."""

import argparse
import json

from isoindex import _core
from isoindex.command.costs import costs_text, read_costs
from isoindex.command.failure import BadIndexError
from isoindex.command.progress import progress_shown
from isoindex.command.summary import reading_index, summarise, summary_text


def info(options: argparse.Namespace) -> None:
    summary = summarise(options.index)
    costs = read_costs(summary, options)
    if options.json:
        print(json.dumps(summary | {"costs": costs}, indent=2))
    else:
        print(summary_text(summary), costs_text(costs), sep="\n\n")


def verify(options: argparse.Namespace) -> None:
    with reading_index(), progress_shown("Verifying", options.quiet) as show:
        findings = _core.verify(str(options.index), show)
    if findings:
        raise BadIndexError("\n".join(dict.fromkeys(findings)))
    if not options.quiet:
        print(f"{options.index} is whole.")
