"""A decomposed OpenFOAM case of a cube, in the solver's text format."""

import numpy as np


def write_file(path, kind, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{body}\n"
    )


def listed(items):
    return f"{len(items)}\n(\n" + "\n".join(map(str, items)) + "\n)"


def write_processor(folder, low, high, function, neighbours):
    """`neighbours` has the name of the patch at each end along x."""
    shape = tuple(high - low)
    cell_ids = np.arange(np.prod(shape)).reshape(shape)
    point_ids = np.arange(np.prod(high - low + 1)).reshape(high - low + 1)
    inner, patches = [], {name: [] for name in ("walls", *neighbours)}
    for cell in np.ndindex(shape):
        for axis in (2, 1, 0):
            step, u, v = np.roll(np.eye(3, dtype=int), -axis, axis=0)
            for side in (0, 1):
                corners = [point_ids[tuple(cell + side * step + at)] for at in (0, u, u + v, v)]
                face = (f"4({' '.join(map(str, corners[:: 2 * side - 1]))})", cell_ids[cell])
                if cell[axis] == side * (shape[axis] - 1):
                    patches[neighbours[side] if axis == 0 else "walls"].append(face)
                elif side:
                    inner.append((*face, cell_ids[tuple(cell + step)]))

    faces, boundary = list(inner), []
    for name, own in patches.items():
        kind = (
            "type wall;"
            if name == "walls"
            else "type processor; myProcNo {}; neighbProcNo {};".format(*name[12:].split("to"))
        )
        boundary.append(f"{name} {{ {kind} nFaces {len(own)}; startFace {len(faces)}; }}")
        faces += own
    mesh = folder / "constant" / "polyMesh"
    points = ["({} {} {})".format(*(low + at)) for at in np.ndindex(point_ids.shape)]
    write_file(mesh / "points", "vectorField", listed(points))
    write_file(mesh / "faces", "faceList", listed([face[0] for face in faces]))
    write_file(mesh / "owner", "labelList", listed([face[1] for face in faces]))
    write_file(mesh / "neighbour", "labelList", listed([face[2] for face in inner]))
    write_file(mesh / "boundary", "polyBoundaryMesh", listed(boundary))

    values = function(np.array(list(np.ndindex(shape))) + low + 0.5).tolist()
    conditions = " ".join(f"{name} {{ type zeroGradient; }}" for name in patches)
    body = f"dimensions [0 2 -2 0 0 0 0];\ninternalField nonuniform List<scalar> {listed(values)};"
    write_file(folder / "1" / "p", "volScalarField", f"{body}\nboundaryField {{ {conditions} }}")


def write_case(folder, side, function, processors):
    """The field "p" is `function` of the cells' centres. The processors are slabs along x."""
    write_file(folder / "system" / "controlDict", "dictionary", "application icoFoam;")
    (folder / "case.foam").touch()
    (folder / "constant").mkdir()
    cuts = np.linspace(0, side, processors + 1).astype(int)
    for n in range(processors):
        ends = [
            f"procBoundary{n}to{other}" if 0 <= other < processors else "walls"
            for other in (n - 1, n + 1)
        ]
        write_processor(
            folder / f"processor{n}",
            np.array([cuts[n], 0, 0]),
            np.array([cuts[n + 1], side, side]),
            function,
            ends,
        )
