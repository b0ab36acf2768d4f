"""Restarts above degree 1, and at another degree. test_degree_changes.py has the slower ones."""

import shutil
import unittest

from program import BAD_INPUT, SOURCE, ProgramTest, Results
from small_cases import CAVITY, POLYNOMIAL

KEPT = SOURCE / "tests/checkpoint/kept"


class Degrees(ProgramTest):
    def test_degree_4_continues_on_other_ranks(self):
        settings = {"mesh.box.cells": "[2, 2, 2]", "mesh.block": 1, "mesh.degree": 4,
                    "mesh.regions[0].where": "y > 0.5 && x > 0.5", "time": "{end: 0.03}",
                    "checkpoint": "{interval: 0.01, keep: 9}", "output.format": "none"}
        unbroken = self.run_case(CAVITY, settings=settings, output="unbroken")
        copy = Results(shutil.copytree(unbroken.folder, self.folder / "out"))
        for later in copy.checkpoints[1:]:
            later.unlink()
        self.assertLess(len(copy.checkpoints), len(unbroken.checkpoints))
        self.run_case(CAVITY, "--restart", settings=settings, ranks=2)
        for found, expected in zip(copy.history["enstrophy"], unbroken.history["enstrophy"],
                                   strict=True):
            self.assertAlmostEqual(found / expected, 1, delta=1e-8)

    def test_a_polynomial_survives_a_rise_that_splits_the_leaves_and_a_fall(self):
        same_mesh = {"constants.p": 2, "mesh.refine": 2, "mesh.regions": "null", "mesh.block": 4,
                     "mesh.box.cells": "[1, 1, 1]", "output.format": "none", "checkpoint.keep": 1}
        for part, (degree, block, leaves) in enumerate([(2, 4, 1), (8, "auto", 8), (4, 2, 8)], 1):
            results = self.run_case(POLYNOMIAL, "--restart", settings={
                **same_mesh, "mesh.degree": degree, "mesh.block": block, "time.end": part / 500})
            summary = results.summary
            self.assertEqual((summary["degree"], summary["cells"], summary["steps"]),
                             (degree, 64, 2 * part))
            self.assertIn(f" in {leaves} leaves", results.process.stdout)
            self.assertLess(summary["errors"]["velocity_l2"], 1e-11)
        refusal = self.run_case(POLYNOMIAL, "--restart", status=BAD_INPUT, settings=same_mesh)
        self.assertIn("mesh.block: 2 -> 4", refusal.process.stderr)

    def test_format_1_continues_at_degree_2(self):
        self.write("out/checkpoints/step-0000000005.h5", (KEPT / "format-1.h5").read_bytes())
        results = self.run_case(KEPT / "channel.yaml", "--restart", settings={
            "mesh.degree": 2, "time": "{end: 2, scheme: imex}", "pressure": "null"})
        self.assertNotIn("time.damping", results.process.stdout)
        self.assertEqual(results.summary["degree"], 2)
        # It tends to plane Couette flow.
        self.assertAlmostEqual(results.summary["probes"]["centre"]["velocity"][0], 0.5, delta=0.003)


if __name__ == "__main__":
    unittest.main()
