"""An index gives, for any time, the step that its source's reader gives."""

import itertools

import numpy as np
import pytest
from cases import heat_case, write_foam_case
from datasets import leaves_of
from images import make_image, output_of, waves, write_index, write_pvd, write_xml
from paraview import simple
from programs import isoindex


def steps(times):
    return {time: make_image(waves((5, 4, 3)) + number) for number, time in enumerate(times)}


def range_at(source, field, time):
    ranges = [
        attributes.GetArray(field).GetRange()
        for leaf in leaves_of(output_of(source, time))
        for attributes in (leaf.GetPointData(), leaf.GetCellData())
        if attributes.HasArray(field)
    ]
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def assert_same_steps(index, source, field):
    write_index(index, source, Fields=[field])
    reader = simple.OpenDataFile(str(index))
    times = list(source.TimestepValues)[:4]
    assert len({range_at(source, field, time) for time in times}) == len(times) > 2
    between = [a + share * (b - a) for a, b in itertools.pairwise(times) for share in (0, 0.3, 0.7)]
    for time in (times[0] - 1, *between):
        assert range_at(reader, field, time) == range_at(source, field, time), time


def test_a_collection(index, tmp_path):
    file = write_pvd(tmp_path / "run.pvd", steps([0.5, 1, 3]))
    assert_same_steps(index, simple.OpenDataFile(str(file)), "f")


def test_a_series_of_files(index, tmp_path):
    files = [str(write_xml(tmp_path / f"s{n}.vti", data)) for n, data in steps(range(3)).items()]
    assert_same_steps(index, simple.OpenDataFile(files), "f")


def test_an_openfoam_case(index, tmp_path):
    case = write_foam_case(tmp_path / "case", [1, 2, 4])
    assert_same_steps(index, simple.OpenDataFile(str(case)), "p")


@pytest.mark.parametrize(
    ("reader", "file", "field"),
    [
        ("IOSSReader", "mug/mug.e", "convected"),
        ("ExodusIIReader", "mug/mug.e", "convected"),
        ("NetCDFReader", "tos_2d/tos_O1_2001-2002.nc", "tos"),
    ],
)
def test_real_files(index, data, reader, file, field):
    source = getattr(simple, reader)(FileName=[str(data / file)])
    if reader == "NetCDFReader":
        source.ReplaceFillValueWithNan = 1
    assert_same_steps(index, source, field)


def test_an_ensight_case(index, data):
    assert_same_steps(index, heat_case(data), "temperature")


@pytest.mark.parametrize("stored", [0.1 + 0.2, float(np.float32(0.3)), 0.3 - 1e-8])
def test_a_time_that_is_off_by_rounding_means_that_step(index, tmp_path, stored):
    series = steps([0.2, stored, 0.4])
    write_index(index, simple.OpenDataFile(str(write_pvd(tmp_path / "run.pvd", series))))
    expected = series[stored].GetPointData().GetArray("f").GetRange()
    assert range_at(simple.OpenDataFile(str(index)), "f", 0.3) == expected
    assert "at step 1" in isoindex("info", index, "--time", 0.3).stdout
