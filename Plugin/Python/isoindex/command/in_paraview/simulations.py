"""The output of simulation codes, which ParaView's readers load only in part unless they are
told."""

from contextlib import suppress
from pathlib import Path
from typing import Any

ALL_LEVELS = {"Level": 1000, "DefaultNumberOfLevels": 0}
ENZO_ENDINGS = (".hierarchy", ".boundary")


def enzo_hierarchy(path: Path) -> Path | None:
    """A dump is named by its parameter file, by one of its other files, or by its folder."""
    if path.is_dir():
        found = list(path.glob("*.hierarchy"))
        return found[0] if len(found) == 1 else None
    stem = path.with_suffix("") if path.suffix in ENZO_ENDINGS else path
    hierarchy = Path(f"{stem}.hierarchy")
    return hierarchy if hierarchy.is_file() else None


def reader_for(path: Path) -> tuple[str, Path] | None:
    """The reader, and the path that it takes."""
    folder = path.parent if path.name == "Header" else path
    if (folder / "Header").is_file() and (folder / "Level_0").is_dir():
        return "AMReXBoxLibGridReader", folder
    if hierarchy := enzo_hierarchy(path):
        return "EnzoReader", hierarchy
    if path.suffix == ".flash" or "_hdf5_plt_cnt_" in path.name or "_hdf5_chk_" in path.name:
        return "FlashReader", path
    if path.suffix == ".foam":
        return "OpenFOAMReader", path
    if (control := path / "system" / "controlDict").is_file():
        return "OpenFOAMReader", control
    return None


def last_time(folder: Path) -> float:
    times = [-1.0]
    for entry in folder.iterdir():
        with suppress(ValueError):
            times.append(float(entry.name))
    return max(times)


def is_decomposed(file: Path) -> bool:
    """Whether an OpenFOAM case has results in its processors' folders that it has nowhere else."""
    case = file.parent.parent if file.name == "controlDict" else file.parent
    processor = case / "processor0"
    has_mesh = any((case / "constant").glob("**/polyMesh/faces*"))
    return processor.is_dir() and (not has_mesh or last_time(processor) > last_time(case))


def settings_for(reader: Any, file: Path) -> dict[str, Any]:
    properties = reader.ListProperties()
    if "CaseType" in properties and is_decomposed(file):
        # The reader's own values at the points differ between the two sides of a
        # processor's border.
        names = {name.lower(): name for name in properties}
        return {"CaseType": "Decomposed Case", names["createcelltopointfiltereddata"]: 0}
    return {name: value for name, value in ALL_LEVELS.items() if name in properties}
