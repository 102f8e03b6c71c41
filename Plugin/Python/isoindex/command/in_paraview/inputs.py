"""Opens the files that `isoindex build` is given, without loading them."""

import argparse
import ast
from pathlib import Path
from typing import Any

from paraview import make_name_valid, servermanager

from isoindex.command.arguments import is_index
from isoindex.command.failure import CommandError
from isoindex.command.in_paraview import simulations
from isoindex.command.raw import raw_reader_settings

# ParaView's first choices for these are readers for maps and for special models. It knows
# MetaImage files only in lower case, and NIfTI files only by a plugin.
PREFERRED_READERS = {
    ".tif": "TIFFSeriesReader",
    ".tiff": "TIFFSeriesReader",
    ".nc": "NetCDFReader",
    ".mha": "MetaFileSeriesReader",
    ".mhd": "MetaFileSeriesReader",
    ".nii": "PlacedNiftiReader",
    ".nii.gz": "PlacedNiftiReader",
}
FIELD_SELECTIONS = {"PointArrayStatus", "CellArrayStatus", "PointVariables", "ElementVariables"}


def claims_ending(prototype: Any, file: Path) -> bool:
    hints = prototype.GetHints()
    nested = map(hints.GetNestedElement, range(hints.GetNumberOfNestedElements() if hints else 0))
    return any(
        file.name.endswith(f".{extension}")
        for hint in nested
        if hint.GetName() == "ReaderFactory"
        for extension in (hint.GetAttribute("extensions") or "").split()
    )


def choose_reader(files: list[Path]) -> str:
    file = files[0]
    if is_index(file):
        return "IsoIndexReader"
    if len(files) > 1 and file.suffix.lower() in (".nrrd", ".nhdr"):
        return "NrrdSeriesReader"
    for ending, name in PREFERRED_READERS.items():
        if file.name.lower().endswith(ending):
            return name
    factory = servermanager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
    factory.UpdateAvailableReaders()
    if not factory.CanReadFile(str(file), servermanager.ActiveConnection.Session):
        raise CommandError(
            f"ParaView has no reader for {file}. For headerless values give --shape and --type, "
            "and for a misleading extension give --reader."
        )
    # ParaView matches an extension anywhere in a name, and would take scan.raw.vti for raw values.
    prototype_of = servermanager.ProxyManager().GetPrototypeProxy
    prototypes = [prototype_of(factory.GetReaderGroup(), factory.GetReaderName())]
    if not claims_ending(prototypes[0], file):
        listed = factory.GetReaders(str(file), servermanager.ActiveConnection.Session)
        prototypes += [
            prototype_of(listed.GetString(n), listed.GetString(n + 1))
            for n in range(0, listed.GetLength(), 3)
        ]
    chosen = next((one for one in prototypes if claims_ending(one, file)), prototypes[0])
    return str(make_name_valid(chosen.GetXMLLabel()))


def create_reader(name: str, files: list[Path]) -> tuple[Any, str]:
    kind = getattr(servermanager.sources, name, None)
    reader = kind() if kind else None
    key = reader and servermanager.vtkSMCoreUtilities.GetFileNameProperty(reader.SMProxy)
    if reader is None or not key:
        raise CommandError(f"ParaView has no reader named {name}.")
    takes_series = reader.SMProxy.GetProperty(key).GetRepeatable()
    if len(files) > 1 and not takes_series:
        raise CommandError(f"{files[0]}: ParaView's {name} reads one file, not a series.")
    return reader, key


def parse_setting(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def select_all_arrays(reader: Any, set_by_user: set[str]) -> None:
    """Some readers, such as those of CGNS and Exodus, start with their fields switched off."""
    for name in reader.ListProperties():
        selection = reader.GetProperty(name)
        if name in FIELD_SELECTIONS - set_by_user and selection.Available:
            selection.SetData(list(selection.Available))


def open_input(options: argparse.Namespace) -> Any:
    files = options.inputs
    settings = raw_reader_settings(options) if options.shape else {}
    name = "ImageReader" if options.shape else options.reader
    known = [] if name else [found for file in files if (found := simulations.reader_for(file))]
    if len(known) == len(files):
        name, files = known[0][0], list(dict.fromkeys(path for _, path in known))
    name = name or choose_reader(files)
    reader, key = create_reader(name, files)

    controller = servermanager.ParaViewPipelineController()
    controller.PreInitializeProxy(reader)
    # A reader looks at its file as soon as it has the name.
    for setting, value in simulations.settings_for(reader, files[0]).items():
        setattr(reader, setting, value)
    reader.GetProperty(key).SetData([str(file) for file in files])
    for setting, value in [*settings.items(), *map(parse_setting, options.set)]:
        if setting not in reader.ListProperties():
            listed = ", ".join(sorted(reader.ListProperties()))
            raise CommandError(f"{name} has no property {setting}. It has {listed}.")
        try:
            setattr(reader, setting, value)
        except (TypeError, ValueError, RuntimeError) as error:
            raise CommandError(f"{name} does not take {value!r} for {setting}: {error}") from error
    controller.PostInitializeProxy(reader)
    select_all_arrays(reader, {parse_setting(text)[0] for text in options.set})
    return reader
