"""Fields with much to hide, seeded cameras, and the pictures that a render view takes."""

import numpy as np
from images import configure, make_image
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader


def radii(size):
    """From the middle of a cube of `size` points, whose faces are at 1."""
    return np.linalg.norm(np.linspace(-1, 1, size)[np.indices((size,) * 3)], axis=0)


def onion(size, shells=3):
    """At the isovalue 0, closed shells within each other."""
    return np.cos(np.pi * np.minimum(radii(size) / 0.9 * (shells - 0.5), shells)).astype("f4")


def onion_image(size=49, **placing):
    return make_image(onion(size), **placing)


def cameras(bounds, count, seed=0):
    """In turn from outside, from within the data, parallel, and close by with a narrow angle."""
    random = np.random.default_rng(seed)
    low, high = np.reshape(bounds, (3, 2)).T
    size = np.linalg.norm(high - low)
    for number in range(count):
        target = low + (high - low) * random.uniform(0.3, 0.7, 3)
        way = random.normal(size=3)
        distance = size * (1.6, random.uniform(0.05, 0.25), 1.0, 0.6)[number % 4]
        yield {
            "CameraPosition": (target + distance * way / np.linalg.norm(way)).tolist(),
            "CameraFocalPoint": target.tolist(),
            "CameraViewUp": np.cross(way, random.normal(size=3)).tolist(),
            "CameraViewAngle": (30, 70, 30, 15)[number % 4],
            "CameraParallelProjection": int(number % 4 == 2),
            "CameraParallelScale": size * random.uniform(0.15, 0.5),
        }


def show(source, view, **properties):
    """Without a shift of the coordinates, which depends on the bounds and changes the rounding."""
    shown = simple.Show(source, view)
    shown.ColorArrayName = ["POINTS", ""]
    configure(shown, CoordinateShiftScaleMethod="Disable", **properties)
    return shown


def pixels_of(image):
    return np.array(vtk_to_numpy(image.GetPointData().GetScalars()))


def picture(view, camera=None):
    configure(view, **(camera or {}))
    image = view.SMProxy.CaptureWindow(1)
    image.UnRegister(None)
    return pixels_of(image)


def read_picture(path):
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    return pixels_of(reader.GetOutput())


def unlike(one, other):
    return int((one != other).any(axis=1).sum())


def figure(surface, name):
    """Of the last execution. It asks for no new one, and works against a server."""
    arrays = surface.GetDataInformation().GetFieldDataInformation()
    return arrays.GetArrayInformation(name).GetComponentRange(0)[1]
