"""Compares IsoIndex with the optimised VTK wheel. docs/benchmarks.md describes the cases."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

import volumes
from amr_cases import AmrCases
from block_cases import BlockCases
from device_cases import DeviceCases
from explore_cases import ExploreCases
from field_cases import FieldCases
from image_cases import ImageCases
from mesh_cases import MeshCases
from paper_cases import PaperCases
from python_cases import PythonCases
from rank_cases import RankCases
from scale_cases import ScaleCases
from setting import Setting
from time_cases import TimeCases
from view_cases import ViewCases
from vtkmodules.vtkCommonCore import vtkVersion

GROUPS: dict[str, type[Setting]] = {
    "fields": FieldCases,
    "explore": ExploreCases,
    "images": ImageCases,
    "meshes": MeshCases,
    "amr": AmrCases,
    "blocks": BlockCases,
    "python": PythonCases,
    "ranks": RankCases,
    "time": TimeCases,
    "view": ViewCases,
    "device": DeviceCases,
    "papers": PaperCases,
    "scale": ScaleCases,
}
ONLY_ON_REQUEST = {"papers", "scale"}


def describe(setting: Setting) -> None:
    file = volumes.write_vti(setting.folder / "small.vti", volumes.shell, 16, 0)
    with setting.opened(file) as ours:
        target = ours.ask("contour", isovalue=3, step=None)["VectorTarget"]
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.split(": ", 1)[1] for line in lines if line.startswith("model name"))
    print(
        f"{next(names, platform.machine())}, {setting.threads} threads, {target}, "
        f"{setting.size}^3 points, VTK {vtkVersion.GetVTKVersion()}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--data", type=Path, help="the folder of real datasets")
    parser.add_argument("--size", type=int, default=512, help="points along a side")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--only", choices=GROUPS, action="append", help="run this group of cases")
    arguments = parser.parse_args()

    plugin = arguments.build.resolve() / "lib/IsoIndex/IsoIndex.so"
    usual = [group for group in GROUPS if group not in ONLY_ON_REQUEST]
    for number, group in enumerate(arguments.only or usual):
        with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.build) as folder:
            cases = GROUPS[group](
                plugin, Path(folder), arguments.data, arguments.size, arguments.threads
            )
            if number == 0:
                describe(cases)
            cases.run()


if __name__ == "__main__":
    main()
