"""Test images, and the short ways to index and contour them."""

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLDataSetWriter

STRUCTURES = ["IntervalTree", "TimeTree", "TBON", "PTOT"]
AUTOMATIC = "TBON"


def configure(proxy, **properties):
    for name, value in properties.items():
        setattr(proxy, name, value)


def waves(shape, phase=0.0):
    """A smooth float32 field from about -1 to 1. `shape` is (x, y, z), the array (z, y, x)."""
    z, y, x = np.meshgrid(*(np.arange(n) for n in reversed(shape)), indexing="ij")
    value = np.sin(0.31 * x + phase) + np.sin(0.43 * y + 0.1 * x) + np.cos(0.37 * z + 0.05 * y)
    return (value / 3).astype(np.float32)


def noise(shape, levels, seed=1):
    return np.random.default_rng(seed).integers(0, levels, tuple(reversed(shape)))


def add_array(attributes, name, values):
    tuples = np.ascontiguousarray(values).reshape(-1, *values.shape[3:])
    array = numpy_to_vtk(tuples, deep=True)
    array.SetName(name)
    attributes.AddArray(array)


def make_image(fields, first=(0, 0, 0), origin=(0, 0, 0), spacing=(1, 1, 1), direction=None):
    """`fields` maps names to arrays, or is the one array of the field "f"."""
    fields = fields if isinstance(fields, dict) else {"f": fields}
    shape = next(iter(fields.values())).shape[2::-1]
    image = vtkImageData()
    image.SetExtent([end for a, n in zip(first, shape, strict=True) for end in (a, a + n - 1)])
    image.SetOrigin(origin)
    image.SetSpacing(spacing)
    if direction is not None:
        image.SetDirectionMatrix(np.ravel(direction).tolist())
    for name, values in fields.items():
        add_array(image.GetPointData(), name, values)
    return image


def source_of(dataset):
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(dataset)
    source.UpdatePipeline()
    return source


def delete_sources():
    for source in sorted(simple.GetSources().values(), key=lambda proxy: -proxy.GetGlobalID()):
        simple.Delete(source)


def write_xml(path, image):
    writer = vtkXMLDataSetWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    assert writer.Write()
    return path


def write_pvd(path, images_by_time):
    entries = []
    for number, (time, image) in enumerate(images_by_time.items()):
        ending = "vt" + image.GetClassName()[3].lower()
        file = write_xml(path.with_name(f"{path.stem}_{number}.{ending}"), image)
        entries.append(f'<DataSet timestep="{time!r}" file="{file.name}"/>')
    path.write_text(
        f'<VTKFile type="Collection"><Collection>{"".join(entries)}</Collection></VTKFile>'
    )
    return path


def write_nrrd(path, values, encoding="raw", body=None):
    sizes = " ".join(map(str, reversed(values.shape)))
    head = f"NRRD0004\ntype: float\ndimension: 3\nsizes: {sizes}\nspacings: 1 1 1\n"
    head += f"endian: little\nencoding: {encoding}\n\n"
    path.write_bytes(head.encode() + (values.astype("<f4").tobytes() if body is None else body))
    return path


def write_index(path, source, **options):
    """Without SaveData, which loads a whole step first."""
    servermanager.writers.IsoIndexWriter(Input=source, FileName=str(path), **options).Write()


def indexed(path, image, **options):
    simple.SaveData(str(path), source_of(image), **options)
    return simple.OpenDataFile(str(path))


def contour_of(source, isovalues, field="f", association="POINTS", **options):
    surface = simple.IndexedContour(Input=source, **options)
    surface.ContourBy = [association, field]
    surface.Isosurfaces = list(isovalues)
    return surface


def output_of(proxy, time=None):
    proxy.UpdatePipeline(time)
    result = proxy.GetClientSideObject().GetOutputDataObject(0)
    copy = result.NewInstance()
    copy.ShallowCopy(result)
    return copy


def report(surface, name):
    return surface.GetFieldData().GetAbstractArray(name).GetValue(0)


def active_meta_cells(values, isovalues, size=16):
    """By brute force."""
    count = 0
    for start in np.ndindex(*(-(-(n - 1) // size) for n in values.shape)):
        block = values[tuple(slice(i * size, (i + 1) * size + 1) for i in start)]
        count += any(block.min() < isovalue <= block.max() for isovalue in isovalues)
    return count
