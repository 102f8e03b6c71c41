"""The commands."""

import argparse
import json
import time

from paraview import servermanager

from isoindex_command.costs import costs_text, read_costs
from isoindex_command.export import export
from isoindex_command.failure import BadIndexError
from isoindex_command.inputs import open_input
from isoindex_command.session import (
    crashes_reported,
    errors_raised,
    load_plugin,
    progress_bar,
    require_joined_ranks,
)
from isoindex_command.summary import inspector, size_text, summarise, summary_text
from isoindex_command.surfaces import contour, cut


def build(options: argparse.Namespace) -> None:
    start = time.monotonic()
    more = f" and {len(options.inputs) - 1} more" if len(options.inputs) > 1 else ""
    about = f"{options.inputs[0]}{more}: "
    with crashes_reported(options.inputs), errors_raised(about=about):
        reader = open_input(options)
    # Not SaveData: ParaView loads a whole step before it creates a writer that way.
    writer = servermanager.writers.IsoIndexWriter(
        Input=reader,
        FileName=str(options.output),
        Fields=options.field,
        SourceFiles=[str(file) for file in options.inputs],
        Structure=options.structure,
        MetaCellSize=options.meta_cell_size,
        Compression=options.compression,
        MemoryLimit=options.memory_limit,
        FillValue=options.fill_value,
        Append=options.append,
        AddFields=options.add_fields,
        WeldBlocks=options.weld_blocks,
        Steps=options.steps,
        Derive=options.derive,
        Velocity=options.velocity,
        CollapseThreshold=options.collapse_threshold,
        SubdivisionThreshold=options.subdivision_threshold,
    )
    bar = progress_bar("Indexing", writer.GetClientSideObject(), options.quiet, options.progress)
    with crashes_reported(options.inputs), errors_raised(about=about), bar:
        writer.Write()
    if not options.quiet:
        summary = summarise(options.output)
        fields = ", ".join(dict.fromkeys(field["name"] for field in summary["fields"]))
        steps = f"{summary['steps']} step{'s' if summary['steps'] > 1 else ''}"
        print(
            f"{options.output}: {steps} of {fields}, {size_text(summary['bytes'])}, "
            f"in {time.monotonic() - start:.1f} s"
        )


def info(options: argparse.Namespace) -> None:
    summary = summarise(options.index)
    costs = read_costs(summary, options)
    if options.json:
        print(json.dumps(summary | {"costs": costs}, indent=2))
    else:
        print(summary_text(summary), costs_text(costs), sep="\n\n")


def verify(options: argparse.Namespace) -> None:
    proxy = inspector(options.index)
    bar = progress_bar("Verifying", proxy.GetClientSideObject(), options.quiet)
    with errors_raised(BadIndexError), bar:
        proxy.InvokeCommand("Verify")
    if not options.quiet:
        print(f"{options.index} is whole.")


def run(options: argparse.Namespace) -> None:
    require_joined_ranks()
    load_plugin()
    commands = {"build": build, "info": info, "verify": verify}
    commands |= {"contour": contour, "slice": cut, "export": export}
    commands[options.command](options)
