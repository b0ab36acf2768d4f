"""The field files, as ParaView's own readers see them."""

import json
import math
import shutil
import subprocess
import unittest

from program import SOURCE, ProgramTest
from small_cases import CAVITY, POLYNOMIAL, SHEAR

INDEXES = {"vtu": "fields.pvd", "vtkhdf": "fields.hdf.series"}

# A plane flow that elements of degree 2 hold exactly, with hanging nodes.
PLANE = """\
mesh: {box: {max: [2, 1], cells: [4, 2], periodic: [x]}, degree: 2, regions: [{where: "y < 0.4"}]}
fluid: {viscosity: 0.001, force: [-0.002, 0]}
initial: {velocity: &flow [y^2, 0]}
boundaries: {default: {type: velocity, velocity: *flow}}
time: {end: 0.002, step: 0.001}
pressure: {tolerance: 1e-11}
"""


@unittest.skipUnless(shutil.which("pvpython"), "needs ParaView's pvpython")
class Fields(ProgramTest):
    def check_polynomial(self, seen):
        self.assertAlmostEqual(seen["volume"], 1, 10)
        places = {tuple(node[:3]) for node in seen["nodes"]}
        self.assertEqual(len(places), len(seen["nodes"]))
        self.assertAlmostEqual(min(x for x, _, _ in places if x > 0), (1 - (3 / 7)**0.5) / 4, 10)
        for _, y, z, *values in seen["nodes"]:
            self.assertLess(math.dist(values, [y**4 + z**2, 0, 0, 0, 2 * z, -4 * y**3]), 1e-6)

    def check_plane(self, seen):
        self.assertAlmostEqual(seen["area"], 2, 12)
        for _, y, z, *values in seen["nodes"]:
            self.assertLess(math.dist([z, *values], [0, y**2, 0, 0, 0, 0, -2 * y]), 1e-6)

    def test_paraview_reads_both_formats_without_cracks(self):
        # Two leaves leave one of three ranks empty. Periodic images must not be merged.
        two_leaves = {"mesh": "{box: {max: [2, 1, 1], cells: [8, 4, 4], periodic: [x]}, block: 4}",
                      "monitors.probes.centre": "[0.5, 0.5, 0.5]"}
        runs = {(name, form): self.run_case(case, settings={**settings, "output.format": form},
                                            output=f"{name}-{form}",
                                            ranks=3 if case != POLYNOMIAL else 1)
                for name, case, settings in [("cavity", CAVITY, {}), ("shear", SHEAR, two_leaves),
                                             ("polynomial", POLYNOMIAL, {}), ("plane", PLANE, {})]
                for form in INDEXES}
        process = subprocess.run(
            ["pvpython", SOURCE / "tests/output/measure_fields.py",
             *(results.folder / INDEXES[form] for (_, form), results in runs.items())],
            capture_output=True, text=True, timeout=300)
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertNotRegex(process.stderr, "ERR|WARN")

        for (name, form), seen in zip(runs, json.loads(process.stdout.splitlines()[-1])):
            with self.subTest(case=name, format=form):
                results = runs[name, form]
                within_cell = results.summary["degree"]**results.summary["dimensions"]
                self.assertEqual(seen["cells"], results.summary["cells"] * within_cell)
                if name in ("polynomial", "plane"):
                    getattr(self, f"check_{name}")(seen)
                    continue
                self.assertLess(seen["crack"], 1e-6)
                probe = results.summary["probes"]["centre"]
                centre = seen["centre"]
                for found, expected in zip([*centre["velocity"], centre["pressure"]],
                                           [*probe["velocity"], probe["pressure"]]):
                    self.assertAlmostEqual(found, expected, 7)
                if name == "cavity":
                    self.assertEqual(seen["times"], [0, 0.1, 0.2])
                    self.assertAlmostEqual(seen["volume"], 1, 12)
                    self.assertEqual(seen["cell_values"], {"level": [0, 1], "rank": [0, 1, 2]})
                    self.assertLess(seen["points"], 2 * seen["cells"])
                else:
                    self.assertAlmostEqual(seen["volume"], 2, 12)
                    self.assertEqual(len(seen["cell_values"]["rank"]), 2)
                    self.assertAlmostEqual(seen["centre"]["vorticity"][2], -1, 6)
                    self.assertAlmostEqual(seen["centre"]["q_criterion"], 0, 6)
        self.assertEqual(len(list(runs["cavity", "vtkhdf"].folder.glob("fields/*"))), 3)


if __name__ == "__main__":
    unittest.main()
