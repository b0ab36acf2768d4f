"""A flow that the mesh does not resolve gets one warning, and a sound one gets none."""

import json
import re
import unittest

from program import ProgramTest
from small_cases import TURNING, annulus_mesh


def cavity(reynolds, length=1, speed=1, lid="ymax", along=0, cells=8, **sections):
    """Runs for 15 times the time in which the lid passes."""
    velocity = [speed * (axis == along) for axis in range(3)]
    case = {"mesh": {"box": {"max": [length] * 3, "cells": [cells] * 3}},
            "fluid": {"viscosity": speed * length / reynolds},
            "boundaries": {lid: {"type": "velocity", "velocity": velocity},
                           "default": {"type": "wall"}},
            "time": {"end": 15 * length / speed}, "output": {"format": "none"}}
    return json.dumps({name: {**keys, **sections.get(name, {})} for name, keys in case.items()})


class NoiseWarning(ProgramTest):
    def warnings(self, case, **options):
        results = self.run_case(case, "--overwrite", **options)
        found = [text for text in results.summary["warnings"] if "not resolve" in text]
        self.assertEqual(results.process.stderr.count("not resolve"), len(found))
        return found

    def place(self, case, **options):
        [warning] = self.warnings(case, **options)
        self.assertRegex(warning, "mesh.refine.*fluid.viscosity")
        return [float(word) for word in re.search(r"near \((.*?)\)", warning)[1].split(",")]

    def test_units_and_axes_do_not_matter(self):
        x, y, z = self.place(cavity(20000))
        self.assertGreater(y, 0.5)
        turned = self.place(cavity(20000, length=1e-3, speed=1e-4, lid="zmax", along=1))
        self.assertAlmostEqual(1e3 * turned[1], x)
        self.assertAlmostEqual(1e3 * turned[2], y)
        self.assertAlmostEqual(abs(1e3 * turned[0] - 0.5), abs(z - 0.5))

    def test_every_scheme(self):
        for scheme in "imex", "explicit", "implicit":
            with self.subTest(scheme):
                self.place(cavity(1000, time={"scheme": scheme, "step": 0.02, "end": 3}))

    def test_hanging_nodes_and_an_empty_rank(self):
        refined = {"block": 2, "regions": [{"where": "x < 0.25 && y > 0.75", "refine": 1}]}
        for mesh, ranks in (refined, 2), ({"block": 8}, 3):
            with self.subTest(ranks=ranks):
                self.assertGreater(self.place(cavity(20000, mesh=mesh, time={"end": 4}),
                                              ranks=ranks)[1], 0.5)

    def test_curved_cells(self):
        self.write("annulus.msh", annulus_mesh())
        settings = {"fluid.viscosity": 1e-4, "time": "{end: 6}", "pressure": "null",
                    "output.format": "none", "mesh.refine": 3, "mesh.block": 4}
        self.assertEqual(self.warnings(TURNING, settings=settings), [])
        stirred = {**settings, "initial": "{velocity: [0, 0, 0]}",
                   "boundaries": "{ends: {type: velocity, velocity: ['-y*z*(x > 0)', 'x*z*(x > 0)',"
                                 " 0]}, default: {type: wall}}"}
        self.assertGreater(self.place(TURNING, settings=stirred)[2], 0.5)

    def test_uneven_nodes_are_no_noise_but_zigzags_between_them_are(self):
        for degree in 4, 8:
            sections = {"cells": 8 // degree, "mesh": {"degree": degree}}
            self.assertEqual(self.warnings(cavity(100, time={"end": 3}, **sections)), [])
            self.assertEqual(len(self.warnings(cavity(20000, **sections))), 1)

    def test_the_corners_of_a_lid_are_no_noise(self):
        self.assertEqual(self.warnings(cavity(100)), [])
        self.assertEqual(self.warnings(cavity(5, cells=4)), [])

    def test_rounding_in_a_fluid_at_rest_is_no_noise(self):
        case = ("mesh: {box: {cells: [8, 8, 8], periodic: [x, y, z]}}\nfluid: {viscosity: 1e-30}\n"
                "initial: {velocity: [0, 1e-15*cos(8*pi*x), 0]}\ntime: {end: 200, step: 1}\n")
        self.assertEqual(self.warnings(case), [])


if __name__ == "__main__":
    unittest.main()
