"""`isoindex build`, for the files that ParaView reads."""

import argparse

from paraview import servermanager

from isoindex.command.build import subject_of
from isoindex.command.in_paraview.inputs import open_input
from isoindex.command.in_paraview.session import crashes_reported, errors_raised, progress_bar


def build(options: argparse.Namespace) -> None:
    about = subject_of(options.inputs)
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
