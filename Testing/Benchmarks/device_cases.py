"""The host's share of a GPU query, with the device code running on Thrust's CPU system."""

import os
from unittest import mock

import turbulence
import volumes
from report import MIB, Result, median_of, row, table
from setting import Setting, drag_around

SIDE = 180  # The emulated device has memory for the meta-cells of a volume of this size.
ROUNDS = 5


class DeviceCases(Setting):
    def run(self) -> None:
        _, q = turbulence.velocity_and_q(SIDE)
        self.build([volumes.write_values(self.folder / "q.vti", q)], self.index("q"))
        library = self.plugin.parents[1] / "libIsoIndexEmulatedDevice.so"
        with mock.patch.dict(os.environ, ISOINDEX_DEVICE_LIBRARY=str(library)):
            on_device, on_cpu = self.drags("CUDA"), self.drags("CPU")

        table(f"Q3 at {SIDE}^3", "copied to the device", "host's staging", "the CPU's whole query")
        for case, device, cpu in zip(("first query", "scrub"), on_device, on_cpu, strict=True):
            if [query["triangles"] for query in device] != [query["triangles"] for query in cpu]:
                raise SystemExit(f"{case}: the device made other triangles than the CPU")
            row(
                case,
                f"{median_of(device, 'DeviceBytes') / MIB:.2f} MiB",
                f"{1000 * median_of(device, 'DeviceStagingSeconds'):.1f} ms",
                f"{1000 * median_of(cpu, 'seconds'):.1f} ms",
            )

    def drags(self, backend: str) -> tuple[list[Result], list[Result]]:
        """The first query of each new process, and the later ones."""
        firsts: list[Result] = []
        scrubs: list[Result] = []
        for _ in range(ROUNDS):
            with self.opened(self.index("q")) as ours:
                ours.ask("configure", Backend=backend)
                drag = [ours.ask("contour", isovalue=v, step=None) for v in drag_around(3, -0.05)]
            firsts.append(drag[0])
            scrubs += drag[1:]
        return firsts, scrubs
