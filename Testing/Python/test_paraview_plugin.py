"""The plugin in pure Python, in a ParaView that does not have the compiled one."""

import json
import os
from pathlib import Path

import pytest
from images import make_image, waves, write_pvd
from meshes import flying_edges
from programs import run

import isoindex

SCRIPT = """
import json, sys
from paraview.simple import *
plugin, folder = sys.argv[1:]
LoadPlugin(plugin, ns=globals())
SaveData(folder + "/a.isoindex", OpenDataFile(folder + "/a.pvd"))
surface = IsoIndexContour(FileName=folder + "/a.isoindex", ContourBy="f", Isosurfaces=[0.1, 0.4])
counts = {}
for time in surface.TimestepValues:
    surface.UpdatePipeline(time)
    counts[time] = surface.GetDataInformation().GetNumberOfCells()
print(json.dumps([list(surface.ContourBy.Available), counts]))
"""


def test_it_writes_an_index_and_contours_it_over_time(tmp_path):
    try:
        import paraview.util.vtkAlgorithm  # noqa: F401
    except ImportError:
        pytest.skip("this ParaView loads no plugin in Python")
    steps = {time: make_image(waves((20, 18, 16), time)) for time in (0.5, 2.0)}
    write_pvd(tmp_path / "a.pvd", steps)
    (tmp_path / "script.py").write_text(SCRIPT)
    plugin = Path(isoindex.__file__).with_name("paraview_plugin.py")
    result = run(
        [
            os.environ["ISOINDEX_PVPYTHON"],
            "--disable-registry",
            tmp_path / "script.py",
            plugin,
            tmp_path,
        ],
        PYTHONPATH="",
    )
    counts = {
        str(time): flying_edges(image, [0.1, 0.4]).GetNumberOfCells()
        for time, image in steps.items()
    }
    assert json.loads(result.stdout.splitlines()[-1]) == [["f"], counts], result.stderr
