"""Small datasets in formats that spread over several files."""

from paraview import simple

HEAT = "heat_ensight/p124_demo.ensi.case"
# The file of its vector `load` lacks two of the components, and ParaView 6.1 aborts on it.
HEAT_FIELDS = ["temperature", "restraint"]


def heat_case(data):
    return simple.EnSightReader(CaseFileName=str(data / HEAT), PointArrays=HEAT_FIELDS)


def write_foam_file(path, kind, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    head = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
    path.write_text(f"{head}\n{body}\n")


def write_foam_time(folder, time):
    write_foam_file(
        folder / str(time) / "p",
        "volScalarField",
        f"dimensions [0 0 0 0 0 0 0]; internalField uniform {time};\n"
        "boundaryField { walls { type zeroGradient; } }",
    )


def write_foam_case(folder, times):
    """One cube, whose field p is the time. Returns the file to open."""
    mesh = folder / "constant" / "polyMesh"
    corners = " ".join(f"({n & 1} {n >> 1 & 1} {n >> 2})" for n in range(8))
    faces = "4(0 2 3 1) 4(4 5 7 6) 4(0 1 5 4) 4(2 6 7 3) 4(0 4 6 2) 4(1 3 7 5)"
    write_foam_file(mesh / "points", "vectorField", f"8({corners})")
    write_foam_file(mesh / "faces", "faceList", f"6({faces})")
    write_foam_file(mesh / "owner", "labelList", "6(0 0 0 0 0 0)")
    write_foam_file(mesh / "neighbour", "labelList", "0()")
    write_foam_file(
        mesh / "boundary", "polyBoundaryMesh", "1(walls { type wall; nFaces 6; startFace 0; })"
    )
    for time in times:
        write_foam_time(folder, time)
    (folder / "case.foam").touch()
    return folder / "case.foam"


def write_xdmf(path, values):
    """The values lie in a binary file beside it, which is returned."""
    heavy = path.with_name("heavy data.bin")
    values.astype("<f4").tofile(heavy)
    shape = " ".join(map(str, values.shape))
    path.write_text(
        f'<Xdmf Version="2.0"><Domain><Grid><Topology TopologyType="3DCoRectMesh" '
        f'Dimensions="{shape}"/><Geometry GeometryType="ORIGIN_DXDYDZ">'
        '<DataItem Dimensions="3" Format="XML">0 0 0</DataItem>'
        '<DataItem Dimensions="3" Format="XML">1 1 1</DataItem></Geometry>'
        f'<Attribute Name="f" Center="Node"><DataItem Dimensions="{shape}" Format="Binary" '
        f'Precision="4" Endian="Little">{heavy.name}</DataItem></Attribute></Grid></Domain></Xdmf>'
    )
    return heavy
