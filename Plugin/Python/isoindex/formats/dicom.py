"""DICOM series, by pydicom, in patient coordinates (DICOM PS3.3, section C.7.6.2)."""

import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.arrays import Array, real_type
from isoindex.formats.planes import Planes
from isoindex.formats.source import Choices, FormatError, Source, library
from isoindex.grids import Curvilinear, StructuredGrid, image_of_steps
from isoindex.streams import Block, Field, Volume, volume_of

# A slice may be off its even place by this share of the spacing, since positions have few digits.
TOLERANCE = 0.02
# A file without the preamble starts with a tag of the group 0002 or 0008, and soon names its class.
BARE_START = re.compile(rb"[\x02\x08]\0.\0.*1\.2\.840\.10008\.", re.DOTALL)
TIME_TAGS = (
    "TemporalPositionIndex",
    "TemporalPositionIdentifier",
    "TriggerTime",
    "AcquisitionNumber",
)
FUNCTIONAL_GROUPS = {
    "ImagePositionPatient": "PlanePositionSequence",
    "ImageOrientationPatient": "PlaneOrientationSequence",
    "PixelSpacing": "PixelMeasuresSequence",
    "RescaleSlope": "PixelValueTransformationSequence",
    "RescaleIntercept": "PixelValueTransformationSequence",
    "TemporalPositionIndex": "FrameContentSequence",
}


@dataclass
class Slice:
    path: Path
    header: Any
    frame: int

    def get(self, name: str, default: Any = None) -> Any:
        """From the frame's own groups, the shared ones, or the file."""
        own = self.header.get("PerFrameFunctionalGroupsSequence", [])[self.frame : self.frame + 1]
        groups = (
            [*own, *self.header.get("SharedFunctionalGroupsSequence", [])]
            if name in FUNCTIONAL_GROUPS
            else []
        )
        holders = [item for group in groups for item in group.get(FUNCTIONAL_GROUPS[name], [])]
        values = (holder.get(name) for holder in [*holders, self.header])
        return next((value for value in values if value not in (None, "")), default)

    def numbers(self, name: str) -> Array:
        if (value := self.get(name)) is None:
            raise FormatError(f"{self.path.name} has no {name}, so its place is unknown")
        return np.array([float(number) for number in value])

    def steps(self) -> Array:
        """From one column to the next, and from one row to the next."""
        steps: Array = (
            self.numbers("ImageOrientationPatient").reshape(2, 3)
            * self.numbers("PixelSpacing")[::-1, None]
        )
        return steps

    def normal(self) -> Array:
        across = np.cross(*self.steps())
        normal: Array = across / np.linalg.norm(across)
        return normal

    def position(self) -> Array:
        offsets = self.header.get("GridFrameOffsetVector") or [0] * (self.frame + 1)  # Of a dose.
        position: Array = (
            self.numbers("ImagePositionPatient")
            + (float(offsets[self.frame]) - float(offsets[0])) * self.normal()
        )
        return position

    def scaling(self) -> tuple[float, float]:
        return float(self.get("RescaleSlope", self.get("DoseGridScaling", 1))), float(
            self.get("RescaleIntercept", 0)
        )


def is_dicom(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(1024)
    return (
        start[128:132] == b"DICM" or bool(BARE_START.match(start)) or path.suffix.lower() == ".dcm"
    )


def choose_series(files: Sequence[Path], choices: Choices) -> list[Slice]:
    series: dict[str, list[Slice]] = defaultdict(list)
    for path in files:
        header = library("pydicom").dcmread(path, stop_before_pixels=True, force=True)
        if "Rows" in header and "LOCALIZER" not in header.get("ImageType", []):
            frames = range(int(header.get("NumberOfFrames") or 1))
            series[str(header.get("SeriesInstanceUID"))] += [
                Slice(path, header, frame) for frame in frames
            ]

    def names_of(uid: str) -> list[str]:
        return [
            uid,
            *(str(series[uid][0].get(tag, "")) for tag in ("SeriesNumber", "SeriesDescription")),
        ]

    chosen = [uid for uid in series if set(choices.datasets) <= set(names_of(uid))]
    if len(chosen) != 1:
        listed = "; ".join('{1} "{2}" ({0})'.format(*names_of(uid)) for uid in series)
        raise FormatError(
            f"it has {len(series)} series of images"
            + (f". Choose one with --dataset: {listed}" if series else "")
        )
    return series[chosen[0]]


def require_plain(header: Any) -> None:
    if "MOSAIC" in header.get("ImageType", []):
        raise FormatError("its slices are tiled into mosaics. Convert it first, as with dcm2niix")
    if header.get("ModalityLUTSequence"):
        raise FormatError(
            "its values go through a modality lookup table, which is not read. Apply that "
            "first, as with pydicom"
        )


def pixels_of(data: Any) -> Any:
    if "TransferSyntaxUID" not in data.file_meta:
        # The values of a file without meta information are plain and little-endian.
        data.file_meta.TransferSyntaxUID = library("pydicom").uid.ImplicitVRLittleEndian
    try:
        return data.pixel_array
    except (RuntimeError, NotImplementedError) as error:
        if not (syntax := data.file_meta.TransferSyntaxUID).is_compressed:
            raise
        raise FormatError(
            f"no installed library decodes its {syntax.name}. Run `pip install python-gdcm`, "
            "or on Debian `apt install python3-gdcm`"
        ) from error


def steps_of(slices: list[Slice]) -> list[list[Slice]]:
    """Each is sorted along the normal. Slices at one place belong to different steps."""
    first = slices[0]
    for own in slices:
        require_plain(own.header)
        if (own.header.Rows, own.header.Columns) != (
            first.header.Rows,
            first.header.Columns,
        ) or not np.allclose(own.steps(), first.steps(), atol=1e-3 * np.abs(first.steps()).max()):
            raise FormatError(
                f"{own.path.name} differs from {first.path.name} in size or orientation. "
                "Give the files of one stack"
            )
    normal = first.normal()
    slices = sorted(slices, key=lambda own: float(own.position() @ normal))
    for tag in (None, *TIME_TAGS):
        groups: dict[float, list[Slice]] = defaultdict(list)
        for own in slices:
            groups[float(own.get(tag, 0)) if tag else 0].append(own)
        heights = [[float(own.position() @ normal) for own in group] for group in groups.values()]
        if (
            len(set(map(len, heights))) == 1
            and (np.diff(heights) > 1e-4).all()
            and np.ptp(heights, axis=0).max() < 1e-2
        ):
            return [groups[key] for key in sorted(groups)]
    raise FormatError(
        "several slices lie at one place, as echoes or copies do. Give the files of one stack"
    )


def grid_of(slices: list[Slice], choices: Choices) -> StructuredGrid:
    """The step between slices need not be along their normal, as with a tilted gantry."""
    first = slices[0]
    shape = (int(first.header.Columns), int(first.header.Rows), len(slices))
    places, steps = np.array([own.position() for own in slices]), first.steps()
    step = (places[-1] - places[0]) / (len(slices) - 1) if len(slices) > 1 else first.normal()
    if np.abs(
        places - places[0] - np.outer(range(len(slices)), step)
    ).max() <= TOLERANCE * np.linalg.norm(step):
        return image_of_steps(shape, places[0], np.transpose([*steps, step]))
    choices.note("its slices are not evenly spaced. Each is put where its header says")

    def points(x: slice, y: slice, z: slice) -> Array:
        i, j = np.arange(shape[0])[x, None, None, None], np.arange(shape[1])[None, y, None, None]
        return np.asarray(i * steps[0] + j * steps[1] + places[z], np.float32)

    return Curvilinear(shape, Volume((*shape, 3), points))


def read(files: Sequence[Path], choices: Choices) -> Source:
    slices = choose_series(files, choices)
    steps = steps_of(slices)
    is_scaled = any(own.scaling() != (1, 0) for own in slices)

    @functools.lru_cache(maxsize=1)
    def frames_of(path: Path) -> Array:
        data = library("pydicom").dcmread(path, force=True)
        return np.reshape(
            pixels_of(data), (-1, data.Rows, data.Columns, data.get("SamplesPerPixel", 1))
        )

    def step(number: int) -> list[Block]:
        def plane(place: int) -> Array:
            own = steps[number][place]
            values: Array = frames_of(own.path)[own.frame]
            slope, intercept = own.scaling()
            return (
                (values.astype(float) * slope + intercept).astype(real_type(values.dtype))
                if is_scaled
                else values
            )

        planes = Planes([len(steps[number])], plane(0).shape, plane)
        values = volume_of(planes, "zyxc" if planes.shape[3] > 1 else "zyx_")
        return [
            Block(
                grid_of(steps[number], choices),
                [Field(choices.name or "DICOMImage", values, is_active=True)],
            )
        ]

    return Source(step, len(steps), files=list(dict.fromkeys(own.path for own in slices)))
