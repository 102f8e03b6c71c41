"""The command line."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from isoindex import __version__
from isoindex.command.failure import EXIT_CODES
from isoindex.command.raw import RAW_TYPES
from isoindex.formats.numbered_files import natural_order
from isoindex.writer import COMPRESSIONS, STRUCTURES

DERIVED = ("q-criterion", "vorticity", "divergence")


def whole(least: int, most: int = 2**31 - 1) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {least} to {most}")
        return int(text)

    return convert


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise argparse.ArgumentTypeError(f"{text} is not finite")
    return value


def step_slice(text: str) -> str:
    if not re.fullmatch(r"-?\d+|(-?\d+)?:(-?\d+)?(:(-?0*[1-9]\d*)?)?", text):
        raise argparse.ArgumentTypeError(f"{text} is not a slice such as 0:100:10")
    return text


def axis_letters(text: str) -> str:
    letters = text.lower()
    if not set("xy") <= set(letters) <= set("xyztcf_") or any(
        letters.count(axis) > 1 for axis in "xyztcf"
    ):
        raise argparse.ArgumentTypeError(
            f"{text} must have x and y, and may have z, t, c and f once each"
        )
    return letters


def dimension_place(text: str) -> tuple[str, int]:
    name, _, place = text.rpartition("=")
    return name, whole(0)(place)


STEPS: dict[str, Any] = {"type": step_slice, "metavar": "START:STOP:STRIDE"}


def one_of(*names: str) -> dict[str, Any]:
    """Accepts the names in any case."""
    spelling = {name.lower(): name for name in names}
    return {"choices": names, "type": lambda text: spelling.get(text.lower(), text)}


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(
            epilog=EXIT_CODES,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # A later option must not break a script that abbreviates.
            **settings,
        )
        # Otherwise argparse takes -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")


def add_build(parser: Parser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", type=Path, metavar="FILE", help="a file, a series, or an index")
    add("-o", "--output", type=Path, metavar="INDEX", help="such as run.isoindex")
    add("-f", "--field", action="append", default=[], help="store this field (default: all)")
    add("--fill-value", type=number, action="append", default=[], metavar="X", help="missing data")
    add("--append", action="store_true", help="add the steps that the index lacks, or resume")
    add("--add-fields", action="store_true", help="add fields to the steps that the index has")
    add("--weld-blocks", action="store_true", help="store all blocks as one dataset, without seams")
    add("--steps", **STEPS, default=":", help="the steps to take, as a Python slice (default: all)")
    add("--derive", **one_of(*DERIVED), nargs="+", action="extend", default=[], help="add these")
    add("--velocity", nargs="+", action="extend", default=[], metavar="U", help="or u v w")
    add("--progress", action="store_true", help="print each percent that is done on its own line")
    add("--structure", **one_of(*STRUCTURES), default="Auto", help="default: Auto")
    add("--collapse-threshold", type=number, default=-1, metavar="L", help="of the time tree")
    add("--subdivision-threshold", type=whole(1), default=8, metavar="N", help="of a mesh's octree")
    add("--compression", **one_of(*COMPRESSIONS), default="Packed", help="default: Packed")
    add("--meta-cell-size", type=whole(0, 128), default=0, metavar="CELLS", help="default: 0, auto")
    add("--memory-limit", type=whole(1), default=512, metavar="MIB", help="default: 512")
    add("--reader", metavar="NAME", help="the ParaView reader to use, such as TIFFSeriesReader")
    add(
        "--set",
        action="append",
        default=[],
        metavar="PROPERTY=VALUE",
        help="set a property of the reader, such as ReadAsImageStack=0",
    )

    add = parser.add_argument_group("scans, climate files and arrays").add_argument
    add("--dataset", action="append", default=[], help="the array, image or DICOM series to take")
    add(
        "--axes",
        type=axis_letters,
        metavar="LETTERS",
        help="what each axis is, such as tzyx; c is components, f is fields",
    )
    add(
        "--select",
        type=dimension_place,
        action="append",
        default=[],
        metavar="DIMENSION=N",
        help="of NetCDF",
    )
    add(
        "--flat", action="store_true", help="take longitude and latitude as x and y, not on a globe"
    )

    add = parser.add_argument_group("headerless raw files, with x running fastest").add_argument
    add("--shape", type=whole(1), nargs=3, metavar=("NX", "NY", "NZ"), help="points on each axis")
    add("--type", **one_of(*RAW_TYPES), metavar="TYPE", help=", ".join(RAW_TYPES))
    add("--byte-order", **one_of("little", "big"), help="default: little")
    add("--spacing", type=number, nargs=3, metavar=("DX", "DY", "DZ"), help="default: 1 1 1")
    add("--origin", type=number, nargs=3, metavar=("X", "Y", "Z"), help="default: 0 0 0")
    add("--name", help="the field's name (default: values)")


def add_field_choice(parser: Parser, default_field: str) -> None:
    add = parser.add_argument
    add("-f", "--field", help=f"such as rho, U_X or U_Magnitude (default: {default_field})")
    add("--cells", action="store_true", help="take the cell field if points have one of that name")


def add_step_choice(parser: Parser, several: bool = True) -> None:
    steps = parser.add_mutually_exclusive_group()
    add = steps.add_argument
    add("--step", type=int, metavar="N", help="the step: 0 is the first (default), -1 the last")
    add("--time", type=number, help="the last step that is not after this time, but for rounding")
    if several:
        add("--all-steps", action="store_true", help="a .pvd series, or s_0.vtp, s_1.vtp, ...")
        add("--steps", **STEPS, help="as --all-steps, for a Python slice of the steps")


def add_contour(parser: Parser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="such as surface.vtp")
    add("-v", "--value", type=number, nargs="+", action="extend", required=True, help="isovalues")
    add("--no-normals", action="store_true", help="leave out the normals")
    add("--gradients", action="store_true", help="add the field's gradient")
    add("--no-other-fields", action="store_true", help="do not interpolate the other fields")
    add("--carry", action="append", default=[], metavar="FIELD", help="carry this, not all fields")
    add("--double", action="store_true", help="write coordinates in double precision")
    add("--drop-degenerate", action="store_true", help="leave out the triangles without area")
    add("--global-ids", action="store_true", help="number the points, to weld the ranks' pieces")
    add("--pieces", type=whole(1), metavar="N", help="hold one of N pieces at a time; for .pvtp")
    add("--backend", **one_of("Auto", "CPU", "CUDA"), default="Auto", help="default: Auto")
    add("--threads", type=whole(0), default=0, metavar="N", help="default: one for each core")
    add("--stride", type=whole(1), default=1, metavar="N", help="take every nth sample of a grid")
    add_field_choice(parser, "the active scalars")
    add_step_choice(parser)


def add_slice(parser: Parser) -> None:
    add = parser.add_argument
    vector: dict[str, Any] = {"type": number, "nargs": 3, "metavar": ("X", "Y", "Z")}
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="such as slice.vtp")
    add("--origin", **vector, help="a point of the plane (default: the middle of the data)")
    add("--normal", **vector, default=[1, 0, 0], help="default: 1 0 0")
    add("--offset", type=number, nargs="+", default=[0], help="distances from the plane")
    add("-f", "--field", action="append", default=[], help="take this field (default: all)")
    add_step_choice(parser)
    parser.set_defaults(pieces=None)


def add_export(parser: Parser) -> None:
    add = parser.add_argument
    ends = ("X0", "X1", "Y0", "Y1", "Z0", "Z1")
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="such as step.vti")
    add("-f", "--field", action="append", default=[], help="take this field (default: all)")
    add("--region", type=number, nargs=6, metavar=ends, help="take the cells that meet this box")
    add("--stride", type=whole(1), default=1, metavar="N", help="take every nth sample of a grid")
    add("--memory-limit", type=whole(1), default=512, metavar="MIB", help="default: 512")
    add_step_choice(parser)


def check_build_options(parser: Parser, options: argparse.Namespace) -> None:
    if options.output is None and options.add_fields and is_index(options.inputs[0]):
        options.output = options.inputs[0]
    if options.output is None:
        parser.error("the following arguments are required: -o/--output")
    if options.append and options.add_fields:
        parser.error("--append does not go with --add-fields")
    if len(options.velocity) not in (0, 1, 3):
        parser.error("--velocity takes one vector, or three scalars")
    if options.velocity and not options.derive:
        parser.error("--velocity needs --derive")


def is_index(path: Path) -> bool:
    return (
        path.name == "manifest.json"
        or (path / "manifest.json").exists()
        or path.suffix == ".isoindex"
    )


def check_raw_options(parser: Parser, options: argparse.Namespace) -> None:
    details = (options.type, options.byte_order)
    if options.shape and not options.type:
        parser.error("a raw file needs --type as well as --shape")
    if not options.shape and any(details):
        parser.error("the options for raw files need --shape")
    if options.shape and options.reader:
        parser.error("--reader does not go with --shape")


def parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="isoindex", description="Index a dataset once, then contour it quickly.")
    version = f"isoindex {__version__}"
    parser.add_argument("--version", action="version", version=version)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands = {
        name: subparsers.add_parser(name, help=purpose, description=purpose)
        for name, purpose in {
            "build": "write an index from files that ParaView reads, raw values or an index",
            "info": "describe an index, and what contours of one field at one step cost",
            "verify": "check every stored block of an index",
            "contour": "write an isosurface in a format that ParaView writes",
            "slice": "write a cut with a plane",
            "export": "write the stored data, or a part of it",
        }.items()
    }
    for name, command in commands.items():
        if name != "build":
            command.add_argument("index", type=Path, metavar="INDEX", help="the index directory")
        if name != "info":
            command.add_argument("-q", "--quiet", action="store_true", help="print only problems")
    add_build(commands["build"])
    add_contour(commands["contour"])
    add_slice(commands["slice"])
    add_export(commands["export"])
    add_field_choice(commands["info"], "the active scalars, or the first")
    add_step_choice(commands["info"], several=False)
    commands["info"].add_argument("--json", action="store_true", help="print JSON")

    options = parser.parse_args(words)
    if options.command == "build":
        check_build_options(commands["build"], options)
        check_raw_options(commands["build"], options)
        options.inputs.sort(key=natural_order)
    if options.command == "contour" and options.pieces and options.output.suffix.lower() != ".pvtp":
        commands["contour"].error("--pieces writes a .pvtp file")
    if options.command == "contour" and options.pieces and options.global_ids:
        commands["contour"].error("--global-ids does not go with --pieces")
    return options
