"""2D cases: against the 3D solver on a plane flow, on several ranks, and across restarts."""

import json
import math
import unittest

from program import BAD_INPUT, SOURCE, ProgramTest, long_only

ANNULUS = SOURCE / "meshes/annulus.msh"
ADAPTING = {"adapt": "{every: 3, max_refine: 2, indicator: 'x + y < 0.5 + 12*t'}"}


def channel(dimensions):
    """Every type of boundary, a force, and hanging nodes. In 3D nothing varies along z."""
    third = [0] * (dimensions - 2)
    return json.dumps({
        "mesh": {"box": {"max": [2, 1, 0.5][:dimensions], "cells": [8, 4, 2][:dimensions],
                         "periodic": ["z"] if third else []},
                 "block": 2, "regions": [{"where": "x > 1.1 && y < 0.4"}]},
        "fluid": {"viscosity": 0.02, "force": ["y*t", "sin(2*x)", *third]},
        "initial": {"velocity": ["y*(2 - y)", 0, *third]},
        "boundaries": {"xmin": {"type": "velocity", "velocity": ["y*(2 - y)*(1 + t)", 0, *third]},
                       "xmax": {"type": "outflow"}, "ymax": {"type": "slip"},
                       "ymin": {"type": "wall"}},
        "time": {"end": 0.04, "step": 0.004, "damping": 0},
        "pressure": {"tolerance": 1e-11},
        "monitors": {"probes": {"inside": [1.3, 0.45, *third]}, "forces": ["ymin"]},
        "output": {"format": "none"}, "checkpoint": {"keep": 1}})


def figures(summary, depth=1):
    probe, load = summary["probes"]["inside"], summary["forces"]["ymin"]
    totals = [*load["force"], load["torque"][2], summary["fluxes"]["xmax"]]
    return [summary["kinetic_energy"], *probe["velocity"], probe["pressure"],
            *(total / depth for total in totals)]


class TwoDimensions(ProgramTest):
    def summary(self, case, settings=None, **options):
        return self.run_case(case, "--overwrite", settings=settings, **options).summary

    def assert_same(self, found, expected, tolerance):
        for value, other in zip(found, expected, strict=True):
            self.assertAlmostEqual(value, other, delta=tolerance)

    def check_against_3d(self, settings):
        with self.subTest(settings):
            flat, thick = (self.summary(channel(count), settings) for count in (2, 3))
            self.assertEqual((flat["dimensions"], thick["dimensions"]), (2, 3))
            self.assertEqual(flat["cells"], 8 * 4 + 3 * 4 * 2)
            self.assert_same(figures(flat), figures(thick, depth=0.5), 1e-7)

    def test_a_plane_flow_is_that_of_3d(self):
        for scheme in "explicit-star", "imex", "explicit", "implicit":
            self.check_against_3d({"time.scheme": scheme})
        self.check_against_3d({"mesh.degree": 4, "time.damping": 0.3,
                               "mesh.box.grading.y": "{ratio: 1.5, towards: min}"})

    @long_only
    def test_a_plane_flow_is_that_of_3d_at_every_degree(self):
        for degree in 2, 4, 8:
            self.check_against_3d({"mesh.degree": degree, "time.scheme": "imex"})

    def check_ranks(self, settings):
        with self.subTest(settings):
            first, *others = (self.summary(channel(2), settings, ranks=n) for n in (1, 2, 3))
            for other in others:
                self.assertEqual(other["cells"], first["cells"])
                self.assert_same(figures(other), figures(first), 1e-8)

    def test_the_ranks_change_nothing_while_the_mesh_adapts(self):
        self.check_ranks(ADAPTING | {"mesh.degree": 2, "time.step": 0.002})

    def test_an_empty_rank_changes_nothing(self):
        self.check_ranks({"mesh.regions": "null", "mesh.block": 4, "time.scheme": "imex",
                          "mesh.box.grading.y": "{ratio: 100, towards: min}"})

    @long_only
    def test_the_ranks_change_nothing_on_thin_cells_with_hanging_nodes(self):
        for degree in 1, 4:
            self.check_ranks({"mesh.degree": degree, "time.scheme": "imex",
                              "mesh.box.grading.y": "{ratio: 100, towards: min}"})

    def test_a_restart_continues_on_other_ranks_and_at_another_degree(self):
        whole = self.summary(channel(2), ADAPTING)
        self.summary(channel(2), ADAPTING | {"time.end": 0.02})
        continued = self.run_case(channel(2), "--restart", settings=ADAPTING, ranks=2).summary
        self.assertGreater(whole["cells"], 100)
        self.assert_same(figures(continued), figures(whole), 1e-8)

        refusal = self.run_case(channel(3), "--restart", status=BAD_INPUT).process.stderr
        self.assertIn("mesh", refusal)
        sharper = self.run_case(channel(2), "--restart", settings={
            "mesh.degree": 4, "time.step": 1e-4, "time.end": 0.041}).summary
        self.assertEqual((sharper["degree"], sharper["cells"]), (4, whole["cells"]))
        self.assertAlmostEqual(sharper["fluxes"]["xmax"], 2 / 3 * 1.041, delta=1e-3)

    def test_a_file_without_the_key_stays_a_slab_and_hears_of_the_key(self):
        case = SOURCE / "cases/couette.yaml"
        settings = {"time": "{end: 0.02, step: 0.002}", "pressure.tolerance": 1e-11}
        flat = self.summary(case, settings)
        circles = [{"boundary": name, "cylinder": {"centre": [0, 0, 0], "axis": [0, 0, 1],
                                                   "radius": radius}}
                   for name, radius in (("inner", 1), ("outer", 2))]
        slab = self.run_case(case, output="slab", settings=settings | {
            "mesh.dimensions": "null", "mesh.shapes": json.dumps(circles), "exact": "null",
            "boundaries.inner.velocity": "[-y, x, 0]", "monitors.lines": "null"})
        self.assertIn("mesh.dimensions: 2", slab.process.stdout)
        self.assertEqual(slab.summary["dimensions"], 3)
        torques = [run["forces"]["inner"]["torque"][2] for run in (slab.summary, flat)]
        self.assertAlmostEqual(torques[0] / torques[1], 2, 6)  # the slab's thickness

    def test_check_measures_areas_and_lengths(self):
        report = self.octaflow("check", SOURCE / "cases/couette.yaml").stdout
        self.assertIn(f"area {3 * math.pi:.6g}", report)
        self.assertRegex(report, rf"outer +wall +length {4 * math.pi:.6g}")

    def test_a_thin_box_hears_of_2d(self):
        case = self.write("test.yaml", channel(3))
        self.assertIn("solve it in 2D", self.octaflow("check", case).stdout)
        thicker = self.octaflow("check", case, "--set", "mesh.box.cells=[8, 4, 4]")
        self.assertNotIn("2D", thicker.stdout)

    def test_what_leaves_the_plane_is_refused(self):
        for setting, words in [
                ("initial.velocity=[1, 0, 0.1]", "a third component must be 0"),
                ("monitors.probes.inside=[1, 0.5, 0.5]", "a third component must be 0"),
                ("mesh.box.periodic=[z]", "mesh.box.periodic"),
                ("mesh.box.grading.z=s^2", "a 2D box has x and y"),
                ("mesh.dimensions=3", "has 2 counts"),
                ("boundaries.zmin={type: wall}", "zmin"),
                (f"mesh={{file: '{SOURCE}/meshes/pipe.msh', dimensions: 2}}", "has 3D cells"),
                (f"mesh={{file: '{ANNULUS}'}}", "mesh.dimensions: 2")]:
            with self.subTest(setting):
                process = self.octaflow("check", self.write("test.yaml", channel(2)), "--set",
                                        setting, status=BAD_INPUT)
                self.assertIn(words, process.stderr)


if __name__ == "__main__":
    unittest.main()
