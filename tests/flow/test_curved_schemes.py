"""Every scheme on a curved mesh that adapts, with an inflow, an outflow and a wall."""

import math
import unittest

from program import SOURCE, ProgramTest


class CurvedSchemes(ProgramTest):
    def test_poiseuille_flow_keeps_its_profile_and_its_drag(self):
        drag = 8 * math.pi * 0.01 * 4
        for scheme in "explicit-star", "imex", "explicit", "implicit":
            with self.subTest(scheme):
                settings = {
                    "mesh.refine": 2, "mesh.degree": 1, "output.format": "none",
                    "time": f"{{end: 0.1, step: 0.002, scheme: {scheme}}}",
                    "initial.velocity": "['2 * (1 - 4 * (y^2 + z^2))', 0, 0]",
                    "adapt": "{every: 10, max_refine: 1}",
                    "adapt.indicator": "abs(x - 1 - 20*t) < 0.1 + 4*t"}
                results = self.run_case(SOURCE / "cases/pipe.yaml", ranks=2, output=scheme,
                                        settings=settings)
                self.assertGreater(len(set(results.history["cells"])), 1)
                self.assertLess(results.summary["errors"]["velocity_l2"], 0.05)
                self.assertAlmostEqual(results.summary["forces"]["wall"]["force"][0] / drag, 1,
                                       delta=0.05)


if __name__ == "__main__":
    unittest.main()
