"""Restarts at another degree on curved and adapted meshes, on several ranks."""

import unittest

from program import BAD_INPUT, ProgramTest
from small_cases import CAVITY, SHEAR, TURNING, annulus_mesh

# Taylor-Couette flow, with the inner cylinder turning.
SWIRL = "[-y*(4/(x^2 + y^2) - 1)/3, x*(4/(x^2 + y^2) - 1)/3, 0]"
QUIET = {"output.format": "none", "checkpoint.keep": 1}


class Changes(ProgramTest):
    def test_a_steady_flow_is_sharpened_until_it_is_steady_again(self):
        self.write("annulus.msh", annulus_mesh())
        settings = {**QUIET, "mesh.refine": 1, "fluid.viscosity": 1, "pressure": "null",
                    "initial": f"{{velocity: {SWIRL}}}", "exact": f"{{velocity: {SWIRL}}}",
                    "boundaries": f"{{default: {{type: velocity, velocity: {SWIRL}}}}}",
                    "time": "{end: 20, steady: 1e-4, scheme: imex}"}
        errors = []
        for degree, ranks in (1, 2), (4, 3), (2, 1):
            summary = self.run_case(TURNING, "--restart", ranks=ranks,
                                    settings={**settings, "mesh.degree": degree}).summary
            self.assertEqual(summary["reason"], "steady")
            errors.append(summary["errors"]["velocity_l2"])
        self.assertLess(errors[1], errors[0] / 100)
        self.assertTrue(errors[1] < errors[2] < errors[0], errors)

    def test_a_fluid_under_gravity_stays_at_rest(self):
        self.write("annulus.msh", annulus_mesh())
        settings = {**QUIET, "mesh.refine": 1, "fluid.force": "[0, -10, 0]", "initial": "null",
                    "pressure": "null", "boundaries": "{default: {type: wall}}"}
        for part, degree in enumerate([1, 4, 2, 8, 1], 1):
            results = self.run_case(TURNING, "--restart", settings={
                **settings, "mesh.degree": degree, "time": f"{{end: {part / 1000}}}"})
            self.assertLess(results.summary["kinetic_energy"], 1e-20, degree)

    def test_an_adapted_mesh_keeps_its_cells_and_adapts_on(self):
        settings = {**QUIET, "mesh.box.cells": "[4, 4, 4]", "mesh.block": 4, "mesh.regions": "null",
                    "mesh.box.max": "[1, 1, 1]", "exact": "{velocity: [y, 0, 0]}",
                    "fluid.viscosity": 1e-3, "mesh.refine": 1, "time": "{end: 0.01}",
                    "adapt": "{every: 4, max_refine: 1,"
                             " indicator: 'y + z < (t > 0.0105 ? 0.3 : 0.2)'}"}
        before = self.run_case(SHEAR, settings=settings, ranks=2).summary["cells"]
        self.assertEqual(before, 8**3 + 2 * 7 * 4**3)
        results = self.run_case(SHEAR, "--restart", ranks=3, settings={
            **settings, "mesh.degree": 4, "mesh.block": 1, "time": "{end: 0.013, step: 0.00025}"})
        history = results.history
        self.assertEqual(history["cells"][history["time"].index(0.01) + 1], before)
        self.assertNotEqual(history["cells"][-1], before)
        self.assertLess(results.summary["errors"]["velocity_l2"], 1e-9)

    def test_the_next_steps_are_stable_and_any_scheme_may_follow(self):
        settings = {**QUIET, "mesh.box.cells": "[4, 4, 4]", "pressure": "null"}
        energies = []
        for degree, time in [(1, "end: 1"), (4, "end: 1.1"), (1, "end: 1.2, scheme: implicit"),
                             (2, "end: 1.3, scheme: imex"), (1, "end: 1.4, scheme: explicit")]:
            results = self.run_case(CAVITY, "--restart", settings={
                **settings, "mesh.degree": degree, "time": f"{{{time}}}"})
            energies.append(results.summary["kinetic_energy"])
        self.assertLess(max(results.history["kinetic_energy"]), 3 * energies[0])

    def test_what_cannot_be_done_is_refused_and_changes_nothing(self):
        settings = {**QUIET, "mesh.block": 1, "mesh.degree": 2, "mesh.regions": "null"}
        results = self.run_case(SHEAR, settings=settings)
        before = results.contents()
        refusal = self.run_case(SHEAR, "--restart", status=BAD_INPUT, ranks=2, settings={
            **settings, "mesh.block": "auto", "mesh.degree": 1, "time.damping": 0.3})
        self.assertRegex(refusal.process.stderr, "time.damping .* has blocks of 1")
        self.assertEqual(results.contents(), before)


if __name__ == "__main__":
    unittest.main()
