"""Checks that includes follow the layers of docs/architecture.md, so that folders form no cycle."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

# A file may include its own layer and those before it. Every folder must be listed.
LAYERS = [
    *(f"Kernels/{name}" for name in ("Core", "Parallel", "Output", "Grid", "Mesh", "Fields")),
    *(f"Kernels/{name}" for name in ("Amr", "Visibility", "Cuda")),
    *(f"Index/{name}" for name in ("include/isoindex", "System", "Store", "Search", "Input")),
    *(f"Index/Build/{name}" for name in ("External", "Common", "Grid", "Mesh", "Trees")),
    *(f"Index/Build/{name}" for name in ("Amr", "Stored", "Derive")),
    "Index/Build",
    *(
        f"Index/Query/{name}"
        for name in ("Common", "Selection", "Fetch", "Kernel", "Pieces", "View")
    ),
    "Index/Query",
    "Index/Api",
    "Index/examples",
    "Plugin/Python/Bindings",
    *(f"Readers/{name}" for name in ("Convert", "Pipeline", "Outline", "vtkToffReader", "Input")),
    "Readers",
    "Filters/View",
    "Filters",
    "Plugin",
]

# Files whose path matches the first pattern must include nothing that matches the second.
FORBIDDEN = [
    ("Kernels/|Index/|Plugin/Python/", r"(.*/)?(vtk|pq|Q[A-Z][a-z]*$)", "VTK, ParaView or Qt"),
    ("Kernels/", "filesystem|fstream|fcntl", "files"),
    ("Index/Search/", r"Kernels/(?!Core/(ValueRange|Box)\.h)|.*Bounds", "geometry"),
    ("Index/Query/", "Index/Build/", "the builder"),
    ("Index/(include|examples)/", r"(?!Index/include/|mpi\.h$|\w+$)", "a private header"),
]


def layer_of(path):
    """A layer is a folder, or else one class."""
    name = str(Path(path).with_suffix(""))
    return name if name in LAYERS else str(Path(path).parent)


def includes_of(path):
    """The project's own headers come with their path from the root."""
    for name in re.findall(r'^#include ["<](.*)[">]', (ROOT / path).read_text(), re.M):
        folders = (".", "Index/include", Path(path).parent, "Readers", "Filters")
        found = [Path(folder, name) for folder in folders if (ROOT / folder / name).is_file()]
        yield str(found[0]) if found else name


def problems_of(path):
    own = layer_of(path)
    if own not in LAYERS:
        yield f"{path}: {own} is not a layer in {Path(__file__).name}"
        return
    for header in includes_of(path):
        if layer_of(header) in LAYERS[LAYERS.index(own) + 1 :]:
            yield f"{path} includes {header}, which is in a later layer"
        for files, headers, what in FORBIDDEN:
            if re.match(files, path) and re.match(headers, header):
                yield f"{path} includes {header}, but must not depend on {what}"


def main():
    sources = [
        str(path.relative_to(ROOT))
        for folder in {layer.split("/")[0] for layer in LAYERS}
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".h", ".cpp", ".cxx", ".cu")
    ]
    problems = [problem for path in sorted(sources) for problem in problems_of(path)]
    problems += [f"{layer} has no source" for layer in set(LAYERS) - set(map(layer_of, sources))]
    sys.exit("\n".join(problems) or 0)


main()
