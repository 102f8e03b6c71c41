"""The real GUI shows, for an index, the picture that it shows for VTK's surface."""

import numpy as np
from contours import assert_agrees, vtk_contour
from datasets import attach, centres_of, mesh_of, ripple
from images import make_image, output_of, source_of, waves, write_pvd, write_xml
from meshes import assert_same_mesh, flying_edges
from paraview import simple
from programs import isoindex
from replay import PROPERTIES, WINDOW, Replay
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_TETRA
from vtkmodules.vtkIOImage import vtkPNGReader

SLIDER = f"{PROPERTIES}/ContourValues/Slider"

# Saves the surface and the view, then the view with VTK's surface in its place.
CAPTURE = """
surface = GetActiveSource()
SaveData(folder + "/ours.vtp", surface)
ColorBy(GetDisplayProperties(surface), None)
HideUnusedScalarBars()
SaveScreenshot(folder + "/ours.png")
Hide(surface)
SaveScreenshot(folder + "/empty.png")
shown = Show(OpenDataFile(folder + "/vtk.vtp"))
shown.ColorArrayName = ["POINTS", ""]
SaveScreenshot(folder + "/vtk.png")
"""


def assert_shows(gui, expected, compare=assert_same_mesh, first=""):
    folder = gui.folder
    simple.SaveData(str(folder / "vtk.vtp"), source_of(expected))
    gui.python(f"folder = {str(folder)!r}; exec({first + CAPTURE!r})")
    gui.play()

    def read(name):
        return output_of(simple.OpenDataFile(str(folder / name)))

    def pixels(name):
        reader = vtkPNGReader()
        reader.SetFileName(str(folder / name))
        reader.Update()
        return vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).astype(int)

    def share_unlike(a, b):
        return np.mean(np.abs(pixels(a) - pixels(b)).max(axis=1) > 8)

    compare(read("ours.vtp"), expected)
    assert share_unlike("ours.png", "empty.png") > 0.02
    assert share_unlike("ours.png", "vtk.png") < 0.001


def test_save_open_choose_a_field_drag_the_slider_and_step_in_time(tmp_path, index):
    def fields(step):
        ramp = np.clip(100 * waves((40, 35, 30), step), -50, 50)
        return {"f": waves((40, 35, 30)), "g": ramp}

    images = {0.5 * step: make_image(fields(step)) for step in range(3)}
    gui = Replay(tmp_path)
    gui.open(write_pvd(tmp_path / "run.pvd", images))
    gui.save_data(index)
    gui.open(index)
    gui.add_contour()
    gui.do(f"{PROPERTIES}/SelectInputScalars/ComboBox", "activated", "g")
    gui.do(SLIDER, "set_int", 625)  # Of 1000, on the range from -50 to 50.
    gui.do(f"{WINDOW}/VCRToolbar/actionVCRNextFrame", "activate")
    assert_shows(gui, flying_edges(images[0.5], [12.5], "g"))


def test_a_cell_field_of_a_mesh(tmp_path, index):
    mesh = mesh_of(VTK_TETRA)
    attach(mesh.GetCellData(), "c", np.clip(100 * ripple(centres_of(mesh)), -50, 50))
    gui = Replay(tmp_path)
    gui.open(write_xml(tmp_path / "mesh.vtu", mesh))
    gui.save_data(index)
    gui.open(index)
    gui.add_contour()
    gui.do(f"{PROPERTIES}/SelectInputScalars/ComboBox", "activated", "c")
    gui.do(SLIDER, "set_int", 625)
    first = "Hide(FindSource('mesh.vtu')); GetActiveSource().ComputeNormals = 0"
    expected = vtk_contour(mesh, [12.5], "c", "CELLS")
    expected.GetPointData().Initialize()
    assert_shows(gui, expected, assert_agrees, first)


def test_a_real_scan_that_the_command_indexed(tmp_path, data, index):
    file = data / "ch2better/ch2better.vti"
    isoindex("build", file, "-o", index)
    gui = Replay(tmp_path)
    gui.open(index)
    gui.add_contour()
    gui.expect(SLIDER, "value", 500)
    assert_shows(gui, flying_edges(output_of(simple.OpenDataFile(str(file))), [65], "scalars"))
