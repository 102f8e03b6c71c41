"""Scans and maps, as their formats' own libraries write them, with no ParaView."""

import bz2
import gzip
import os
import zlib

import mrcfile
import nibabel
import numpy as np
import pydicom
import pytest
from spheres import (
    CENTRE,
    PLAIN,
    RADII,
    SHAPE,
    TURNED,
    alone,
    assert_ball,
    ball,
    ball_on,
    built,
    origin_for,
    refusal,
)


def vector(numbers):
    return f"({','.join(map(str, numbers))})"


def write_nrrd(path, body, sizes=SHAPE, **fields):
    fields = {
        "type": "float",
        "dimension": len(sizes),
        "sizes": " ".join(map(str, sizes)),
        "endian": "little",
        "encoding": "raw",
    } | fields
    head = "".join(f"{name.replace('_', ' ')}: {value}\n" for name, value in fields.items())
    path.write_bytes(f"NRRD0005\n# A comment: here\nkey:=value\n{head}\n".encode() + body)
    return path


SPACE = {"space": "left-posterior-superior", "space_origin": vector(origin_for(TURNED))}
DIRECTIONS = " ".join(map(vector, TURNED.T))


@pytest.mark.parametrize("form", ["raw", "gzip", "bzip2", "ascii", "skipped", "slices", "list"])
def test_nrrd_in_every_encoding_is_placed(tmp_path, index, form):
    values = ball_on(TURNED).T
    fields, body = {"encoding": form}, values.tobytes()
    if form in ("gzip", "bzip2", "ascii"):
        body = {"gzip": gzip.compress, "bzip2": bz2.compress}.get(
            form, lambda _: " ".join(map(str, values.ravel())).encode()
        )(body)
    elif form == "skipped":
        (tmp_path / "a b.raw").write_bytes(b"a line\n123" + values.astype(">f4").tobytes())
        fields, body = (
            {"data_file": "a b.raw", "line_skip": 1, "byte_skip": 3, "endian": "big"},
            b"",
        )
    elif form != "raw":
        for number, plane in enumerate(values):
            plane.tofile(tmp_path / f"s{number:02}")
        names = "".join(f"\ns{number:02}" for number in range(len(values)))
        fields, body = (
            {"data_file": f"s%02d 0 {len(values) - 1} 1" if form == "slices" else f"LIST{names}"},
            b"",
        )
    assert_ball(
        built(
            index,
            write_nrrd(tmp_path / "a.nrrd", body, space_directions=DIRECTIONS, **SPACE, **fields),
        )
    )


def test_a_fourth_axis_of_nrrd_is_time_or_components(tmp_path, index):
    steps = np.array([ball_on(TURNED, radius=radius).T for radius in RADII])
    file = write_nrrd(
        tmp_path / "a.nrrd",
        steps.tobytes(),
        (*SHAPE, 3),
        kinds="domain domain domain list",
        space_directions=f"{DIRECTIONS} none",
        **SPACE,
    )
    for step, radius in enumerate(RADII):
        assert_ball(built(index, file), step=step, radius=radius)
    assert_ball(built(index, file, "--axes", "xyzc"), "ImageFile_Y", radius=5)
    write_nrrd(
        file,
        np.moveaxis(steps, 0, -1).tobytes(),
        (3, *SHAPE),
        kinds="vector domain domain domain",
        space_directions=f"none {DIRECTIONS}",
        **SPACE,
    )
    assert_ball(built(index, file), "ImageFile_Z", radius=4)


def test_a_sequence_of_slicer_has_its_frames_first(tmp_path, index):
    steps = np.stack([ball_on(TURNED, radius=radius).T for radius in RADII], -1)
    fields = {"kinds": "list domain domain domain", "space_directions": f"none {DIRECTIONS}"}
    file = write_nrrd(tmp_path / "a.nrrd", steps.tobytes(), (3, *SHAPE), **fields, **SPACE)
    assert_ball(built(index, file), "ImageFile_Y", radius=5)
    keys = b"axis 0 index type:=numeric\naxis 0 index values:=0 0.25 2"
    file.write_bytes(file.read_bytes().replace(b"key:=value", keys))
    opened = built(index, file)
    assert opened.times == [0, 0.25, 2]
    assert_ball(opened, "ImageFile", 2, radius=4)


@pytest.mark.parametrize("form", ["local", "compressed", "detached", "time"])
def test_metaimage(tmp_path, index, form):
    lengths = np.linalg.norm(TURNED, axis=0)
    count = 4 if form == "time" else 3
    matrix = np.eye(count)
    matrix[:3, :3] = (TURNED / lengths).T
    fields = {
        "NDims": [count],
        "DimSize": [*SHAPE, 2][:count],
        "ElementSpacing": [*lengths, 0.5][:count],
        "Offset": [*origin_for(TURNED), 3][:count],
    }
    fields |= {
        "TransformMatrix": matrix.ravel(),
        "ElementType": ["MET_FLOAT"],
        "CompressedData": [form == "compressed"],
        "ElementByteOrderMSB": [] if form == "detached" else [False],  # An empty flag is not set.
    }
    head = "".join(f"{name} = {' '.join(map(str, values))}\n" for name, values in fields.items())
    body = b"".join(ball_on(TURNED, radius=radius).T.tobytes() for radius in RADII[: count - 2])
    (tmp_path / "a.raw").write_bytes(b"12345" + body)
    tail = (
        b"HeaderSize = -1\nElementDataFile = a.raw\n"
        if form == "detached"
        else b"ElementDataFile = LOCAL\n" + (zlib.compress(body) if form == "compressed" else body)
    )
    (tmp_path / "a.mha").write_bytes(head.encode() + tail)
    opened = built(index, tmp_path / "a.mha")
    assert_ball(opened, "MetaImage", -1, radius=RADII[count - 3])
    assert opened.times == ([3, 3.5] if form == "time" else [])


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("a.nii", nibabel.Nifti1Image),
        ("a.nii.gz", nibabel.Nifti2Image),
        ("a.hdr", nibabel.Nifti1Pair),
        ("a.img.gz", nibabel.Nifti2Pair),
    ],
)
def test_nifti_is_scaled_and_placed_and_has_time(tmp_path, index, name, kind):
    affine = np.eye(4)
    affine[:3] = np.column_stack([TURNED, origin_for(TURNED)])
    volume = kind(np.stack([ball_on(TURNED, radius=radius) for radius in RADII], -1), affine)
    volume.set_data_dtype("i2")
    volume.header["pixdim"][4] = 2.5
    nibabel.save(volume, tmp_path / name)
    opened = built(index, tmp_path / name)
    assert opened.times == [0, 2.5, 5]
    assert_ball(opened, "NIFTI", 2, radius=4)


@pytest.mark.parametrize("placed_by", ["start", "origin"])
def test_a_map_with_permuted_axes_and_a_skewed_cell(tmp_path, index, placed_by):
    a, b, c = np.array([[1, 0, 0], [-0.3, 0.8, 0], [0.2, 0.1, 1.1]])
    steps, start = np.transpose([a, b, c]), np.array([-4, 7, 2])
    origin = steps @ start if placed_by == "start" else np.array([5.0, 6, 7])
    centre = origin + steps @ SHAPE / 2
    with mrcfile.new(
        tmp_path / "a.map",
        np.ascontiguousarray(ball_on(steps, origin, centre=centre).transpose(1, 0, 2)),
    ) as file:
        header = file.header
        header.mapc, header.mapr, header.maps, header.mx, header.my, header.mz = 3, 1, 2, 10, 20, 30
        header.cella = tuple(np.linalg.norm(steps, axis=0) * [10, 20, 30])
        header.cellb = tuple(
            np.degrees(np.arccos(u @ v / np.linalg.norm(u) / np.linalg.norm(v)))
            for u, v in ((b, c), (a, c), (a, b))
        )
        header.nxstart, header.nystart, header.nzstart = start[[2, 0, 1]] * (placed_by == "start")
        header.origin = tuple(origin * (placed_by == "origin"))
    assert_ball(built(index, tmp_path / "a.map"), "ImageScalars", centre=centre)


def test_an_old_map_has_no_origin(tmp_path, index):
    with mrcfile.new(
        tmp_path / "a.st", ball_on(np.eye(3), np.zeros(3), centre=(9, 9, 9)).T
    ) as file:
        file.header.origin, file.header.map = (5, 6, 7), b""
    assert_ball(built(index, tmp_path / "a.st"), centre=(9, 9, 9))


def test_a_cube_has_the_numbers_of_fortran(tmp_path, index):
    head = "a\nb\n0 0 0 0\n1 1 0 0\n2 0 1 0\n2 0 0 1\n"
    (tmp_path / "a.cube").write_text(head + "1.5D+01 -2.5E-01 1.2345-101 3\n")
    assert built(index, tmp_path / "a.cube").read("values").ravel().tolist() == [15, -0.25, 0, 3]


def test_a_cube_of_orbitals_with_skewed_axes(tmp_path, index):
    lines = [
        "a",
        "b",
        "-1 {} {} {}".format(*origin_for(TURNED)),
        *("{} {} {} {}".format(n, *step) for n, step in zip(SHAPE, TURNED.T, strict=True)),
    ]
    values = np.stack([ball_on(TURNED, radius=radius) for radius in RADII[:2]], -1).reshape(-1, 6)
    lines += [
        "1 1.0 0 0 0",
        "2 11 12",
        *(" ".join(f"{value:.5E}" for value in row) for row in values),
    ]
    (tmp_path / "a.cube").write_text("\n".join(lines))
    assert_ball(built(index, tmp_path / "a.cube"), "orbital 12", radius=5)


def write_dicom(folder, number, heights, **more):
    """A tilted stack whose slices each have their own scaling, in no order."""
    across, down, up = np.array([[0.8, 0.6, 0], [0, 0, -1], [-0.6, 0.8, 0.3]])
    folder.mkdir(exist_ok=True)
    for name, height in zip(
        np.random.default_rng(1).permutation(len(heights)), heights, strict=True
    ):
        corner = CENTRE - 9.1 * across - 10.2 * down + height * up
        values = ball(
            corner
            + np.arange(24)[:, None] * 0.8 * across
            + np.arange(20)[:, None, None] * 1.1 * down
        )
        data = pydicom.Dataset()
        data.file_meta = pydicom.dataset.FileMetaDataset()
        data.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
        data.file_meta.MediaStorageSOPClassUID, data.file_meta.MediaStorageSOPInstanceUID = (
            pydicom.uid.CTImageStorage,
            f"1.{number}.{name}",
        )
        data.update(
            {
                "SeriesInstanceUID": f"1.{number}",
                "SeriesNumber": number,
                "InstanceNumber": int(name),
                "Rows": 20,
                "Columns": 24,
                "PixelSpacing": [1.1, 0.8],
            }
        )
        data.update(
            {
                "ImagePositionPatient": corner.round(4).tolist(),
                "ImageOrientationPatient": [*across.tolist(), *down.tolist()],
            }
        )
        data.update(
            {
                "BitsAllocated": 16,
                "BitsStored": 16,
                "HighBit": 15,
                "PixelRepresentation": 1,
                "SamplesPerPixel": 1,
                "PhotometricInterpretation": "MONOCHROME2",
            }
        )
        data.update(more)
        data.RescaleSlope, data.RescaleIntercept = 0.125, -int(name)
        data.PixelData = ((values + name) * 8).round().astype("<i2").tobytes()
        if pydicom.__version__.startswith("2."):
            data.is_little_endian, data.is_implicit_VR = True, False
        data.preamble = bytes(128)
        data.save_as(folder / f"{number}-{name}")


def test_dicom_slices_are_ordered_rescaled_and_placed(tmp_path, index):
    write_dicom(folder := tmp_path / "scan", 1, np.arange(-8, 8, 0.9))
    (folder / "README").write_text("Not a slice.")
    assert_ball(built(tmp_path / "even", folder), "DICOMImage")
    write_dicom(folder, 2, [*np.arange(-8, 0, 0.5), *np.arange(0, 9, 1.2)])
    assert "2 series" in refusal(index, folder)
    assert "not evenly spaced" in alone("build", folder, "--dataset", 2, "-o", index).stderr
    assert_ball(built(index, folder, "--dataset", "1.2"))


def test_dicom_files_without_a_preamble_or_an_ending(tmp_path, index):
    write_dicom(
        folder := tmp_path / "scan",
        1,
        np.arange(-8, 8, 0.9),
        SOPClassUID=pydicom.uid.CTImageStorage,
    )
    for file in folder.iterdir():
        content = file.read_bytes()
        file.write_bytes(content[content.index(b"\x08\0\x16\0UI") :])
    assert_ball(built(index, folder))


def test_a_series_that_is_refused_leaves_the_others(tmp_path, index):
    write_dicom(folder := tmp_path / "scan", 1, np.arange(-8, 8, 0.9))
    write_dicom(folder, 2, [0, 1], ImageType=["ORIGINAL", "MOSAIC"])
    write_dicom(folder, 3, [0, 1], ModalityLUTSequence=[pydicom.Dataset()])
    assert "dcm2niix" in refusal(index, folder, "--dataset", 2)
    assert "lookup table" in refusal(index, folder, "--dataset", 3)
    assert_ball(built(index, folder, "--dataset", 1))


def test_a_missing_dicom_decoder_is_named(tmp_path, index):
    write_dicom(tmp_path, 1, [0])
    data = pydicom.dcmread(file := tmp_path / "1-0")
    data.file_meta.TransferSyntaxUID = pydicom.uid.JPEGLosslessSV1
    data.PixelData = pydicom.encaps.encapsulate([bytes(20)])
    data["PixelData"].is_undefined_length = True
    data.save_as(file)
    assert "pip install python-gdcm" in refusal(index, file)


@pytest.mark.parametrize(
    "ending", ["nrrd", "mha", "nii", "nii.gz", "tif", "mrc", "cube", "nc", "npy", "h5", "dcm"]
)
def test_a_file_of_something_else_is_refused_by_name(tmp_path, index, ending):
    (file := tmp_path / f"a.{ending}").write_bytes(np.random.default_rng(0).bytes(3000))
    refusal(index, file)


def test_compressed_data_that_is_cut_short(tmp_path, index):
    file = write_nrrd(
        tmp_path / "a.nrrd", gzip.compress(ball_on(PLAIN).tobytes())[:-400], encoding="gzip"
    )
    assert "cut short" in refusal(index, file)


def test_a_missing_library_is_named(tmp_path, index):
    (tmp_path / "nibabel.py").write_text("raise ImportError")
    (tmp_path / "a.nii").touch()
    paths = f"{tmp_path}:{os.environ['PYTHONPATH']}"
    assert (
        "pip install nibabel"
        in alone("build", tmp_path / "a.nii", "-o", index, code=1, PYTHONPATH=paths).stderr
    )


SHARED = dict.fromkeys(
    [
        "sagittal.nrrd",
        "flipped.mha",
        "three-steps.seq.nrrd",
        "scaled.nii",
        "fill.nc",
        "packed.nc",
        "flat-variable-first.nc",
        "skewed.cube",
    ],
    CENTRE,
)
SHARED |= {"imagej.tif": (9, 8.5, 7.5), "two-channels.tif": (9, 8.5, 7.5), "zyx.mrc": (9, 12, 7.5)}


@pytest.mark.parametrize("name", SHARED)
def test_files_that_paraviews_readers_get_wrong(data, index, name):
    if not (file := data.parent / "inputs" / name).exists():
        pytest.skip("there are no such inputs beside the datasets")
    assert_ball(built(index, file), centre=SHARED[name])
