"""Files that hold 100 - 10 r, so that the surface at 40 is a sphere of radius 6."""

import os

import numpy as np
from programs import run

import isoindex

CENTRE = np.array([50.0, 60, 70])
SHAPE = (22, 26, 18)
PLAIN = np.diag([1, 0.8, 1.2])
RADII = (6, 5, 4)
TURNED = np.array([[0, 0, -1.3], [0.8, 0.3, 0], [0.2, -0.9, 0]])
"""Each column leads from a sample to the next. It is neither orthogonal nor right-handed."""


def ball(places, centre=CENTRE, radius=6):
    return (40 + 10 * (radius - np.linalg.norm(places - centre, axis=-1))).astype("f4")


def origin_for(steps, shape=SHAPE):
    return CENTRE - steps @ (np.array(shape) / 2 - 0.2)


def ball_on(steps, origin=None, shape=SHAPE, **sphere):
    """With x as axis 0."""
    origin = origin_for(steps, shape) if origin is None else origin
    return ball(np.moveaxis(np.indices(shape), 0, -1) @ np.transpose(steps) + origin, **sphere)


def alone(*words, **options):
    """The command as pip installs it, where it can find no ParaView."""
    python = os.environ["ISOINDEX_PYTHON"]
    return run(
        [python, "-m", "isoindex", *words], ISOINDEX_PLUGIN="", PATH="", LD_PRELOAD="", **options
    )


def built(index, *words):
    alone("build", *words, "-o", index)
    return isoindex.open(index)


def refusal(index, *words):
    said = alone("build", *words, "-o", index, code=1).stderr
    assert str(words[0]) in said
    assert not index.exists()
    return said


def assert_ball(opened, field=None, step=0, centre=CENTRE, radius=6):
    """A closed sphere that faces outwards."""
    surface = opened.contour(field or opened.fields[0], 40, step)
    points = surface.points - np.array(centre)
    assert np.abs(np.linalg.norm(points, axis=1) - radius).max() < 0.12
    a, b, c = points[surface.triangles].transpose(1, 0, 2)
    assert 0.92 < np.einsum("ij,ij", a, np.cross(b, c)) / (8 * np.pi * radius**3) < 1.01
