"""Averages over time and integrals over the fluid, on flows that are known exactly."""

import math
import runpy
import subprocess
import sys
import unittest

import numpy as np
from program import BAD_INPUT, SOURCE, ProgramTest, long_only
from vtu_reader import read_last

PLOT = SOURCE / "src/cli/octaflow-plot"

# u = mean + y + sin(t), w = 2 + sin(t) + cos(t): without viscosity the fluid follows the force.
SHAKEN = """\
constants: {mean: 1}
mesh:
  box: {min: [0, -1, 0], max: [10*mean, 1, 10], cells: [2, 2, 2], periodic: [x, z],
        grading: {y: {ratio: 2, towards: min}}}
  degree: 2
fluid: {viscosity: 0, force: [cos(t), -3, cos(t) - sin(t)]}
initial: {velocity: [mean + y, 0, 3]}
boundaries: {default: {type: slip}}
scalars: {T: {diffusivity: 0, initial: 300 + y, source: sin(t)}}
time: {end: 1 + 2*pi, max_step: 0.03}
statistics: {start: 1, average: [x, z]}
"""

# A full tank that is shaken: each side wall takes half of the force, and the floor the weight.
TANK = """\
mesh: {box: {max: [2, 1], cells: [2, 2]}, degree: 2}
fluid: {viscosity: 0.1, force: [3 + 2*sin(2*pi*1.37*t) + 0.5*sin(2*pi*2.74*t), -1]}
boundaries: {default: {type: wall}}
time: {end: 0.5 + 4/1.37}
statistics: {start: 0.5}
monitors: {forces: [xmax], probes: {corner: [0, 0]}}
output: {format: none}
"""

STIRRED = """\
mesh: {box: {max: [2, 1], cells: [4, 2], periodic: [x]}, degree: 2, block: 1}
fluid: {viscosity: 0.01, bulk_velocity: [1, 0]}
initial: {velocity: [1 + noise(1), noise(2)]}
scalars: {T: {diffusivity: 0.01, buoyancy: [0.5, 1], bounded: true}}
boundaries: {ymin: {type: wall, scalars: {T: {value: 1}}}, ymax: {type: wall}}
turbulence: {model: vreman}
time: {end: 0.4, step: 0.005}
pressure: {tolerance: 1e-12}
adapt: {every: 15, max_refine: 1, indicator: "abs(x - 4*t) < 0.4"}
statistics: {start: 0.052, average: [x]}
monitors: {forces: [ymin], integrals: {energy: u^2 + v^2}}
output: {surfaces: [ymin], format: none}
checkpoint: {}
"""


class Means(ProgramTest):
    def check_shaken(self, mean=1, settings=None, **options):
        results = self.run_case(SHAKEN, "--overwrite", **options,
                                settings={"constants.mean": mean, **(settings or {})})
        self.assertAlmostEqual(results.summary["statistics"]["duration"], 2 * math.pi, 12)
        profile = results.table("statistics/profile.csv")
        y = np.array(profile["y"])
        expected = {"y": y, "u": mean + y, "v": 0, "w": 2, "p": -3 * y,
                    "uu": 0.5, "vv": 0, "ww": 1, "uv": 0, "uw": 0.5, "vw": 0, "T": 301 + y}
        self.assertEqual(list(profile), list(expected))
        for name, values in expected.items():
            np.testing.assert_allclose(profile[name], values, rtol=0, atol=3e-4, err_msg=name)
        return results, y

    def test_fields_and_profiles_are_exact_with_uneven_steps_and_hanging_nodes(self):
        results, y = self.check_shaken(settings={
            "mesh.block": 1, "mesh.regions": "[{where: z < 4 && y > 0}]"})
        np.testing.assert_allclose(y, [-1, -2 / 3, -1 / 3, 0, 1 / 3, 2 / 3, 1], atol=1e-13)
        fields = read_last(results.folder / "fields.pvd")
        height = fields["Points"][:, 1]
        np.testing.assert_allclose(fields["mean_velocity"][:, 0], 1 + height, atol=3e-4)
        np.testing.assert_allclose(fields["mean_T"], 301 + height, atol=3e-4)
        np.testing.assert_allclose(fields["mean_pressure"], -3 * height, atol=3e-4)
        np.testing.assert_allclose(fields["reynolds_stress"] - [0.5, 0, 1, 0, 0, 0.5], 0, atol=3e-4)

    def test_a_large_mean_costs_no_digits(self):
        self.check_shaken(1e8, {"mesh.box": "{min: [0, -1, 0], max: [10*mean, 1, 10], "
                                            "cells: [1, 1, 1], periodic: [x, z]}"})

    @long_only
    def test_they_survive_adaptation_on_many_ranks(self):
        for scheme in "explicit-star", "imex":
            self.check_shaken(ranks=3, settings={
                "mesh.block": 1, "time.scheme": scheme, "time.max_step": 0.01,
                "adapt": "{every: 30, max_refine: 1, indicator: 'abs(z - t) < 2'}"})

    def test_a_direction_that_is_averaged_adds_its_variance(self):
        results = self.run_case(SHAKEN, settings={"statistics.average": "[y]"})
        plane = results.table("statistics/plane.csv")
        self.assertEqual((list(plane)[:3], len(plane["x"])), (["x", "z", "u"], 25))
        np.testing.assert_allclose(plane["uu"], 0.5 + 1 / 3, atol=3e-4)


class Forces(ProgramTest):
    def test_mean_rms_frequency_and_spectrum(self):
        results = self.run_case(TANK, settings={"boundaries.default.type": "slip"})
        force = results.summary["statistics"]["forces"]["xmax"]
        np.testing.assert_allclose(force["mean"], [3, 0, 0], atol=1e-3)
        np.testing.assert_allclose(force["rms"], [math.sqrt(4.25 / 2), 0, 0], atol=5e-3)
        np.testing.assert_allclose(force["frequency"], [1.37, 0, 0], rtol=1e-3)
        script = runpy.run_path(str(PLOT))
        picture = script["spectra"](script["over_time"](results.folder / "forces.csv", 0.5, []))
        amplitudes = picture.panels["force_x"]["xmax"]
        np.testing.assert_allclose(np.interp([1.37, 2.74, 5], picture.axis, amplitudes),
                                   [2, 0.5, 0], atol=0.02)

    @long_only
    def test_the_plots_have_spectra_and_the_profile(self):
        results = self.run_case(STIRRED, settings={"monitors.probes.a": [1, 0.5]})
        subprocess.run([sys.executable, PLOT, results.folder], check=True, capture_output=True)
        self.assertLess({"forces-spectra", "probes-spectra", "profile", "integrals",
                         "driving_force"},
                        {path.stem for path in results.folder.glob("plots/*.png")})
        self.run_case(STIRRED, "--overwrite")
        self.assertFalse((results.folder / "plots").exists())

    def test_a_drift_has_no_frequency(self):
        results = self.run_case(TANK, settings={"fluid.force": "[exp(-t), 0]"})
        self.assertEqual(results.summary["statistics"]["forces"]["xmax"]["frequency"][0], 0)

    @long_only
    def test_a_run_of_more_steps_than_bins_keeps_the_frequency(self):
        results = self.run_case(TANK, settings={"time.end": 200, "time.step": 0.005})
        self.assertAlmostEqual(results.summary["statistics"]["forces"]["xmax"]["frequency"][0],
                               1.37, 5)


class Restarts(ProgramTest):
    @staticmethod
    def figures(results):
        statistics = results.summary["statistics"]
        surface = read_last(results.folder / "surfaces.pvd")
        return np.concatenate([
            *results.table("statistics/profile.csv").values(), statistics["driving_force"],
            *(statistics["forces"]["ymin"][name] for name in ("mean", "rms")),
            results.table("integrals.csv")["integral_energy"],
            surface["area"].astype(float) @ surface["mean_wall_shear_stress"],
            [surface["area"].astype(float) @ surface["mean_flux_T"]]])

    def test_they_continue_on_other_ranks(self):
        whole = self.run_case(STIRRED, output="whole")
        self.run_case(STIRRED, settings={"time.end": 0.2})
        parts = self.run_case(STIRRED, "--restart", ranks=3)
        np.testing.assert_allclose(self.figures(parts), self.figures(whole), rtol=1e-6, atol=1e-8)
        self.assertEqual((parts.folder / "surfaces.pvd").read_text().count("DataSet"), 3)

    @long_only
    def test_they_continue_with_empty_ranks_and_at_another_degree(self):
        lone = {"mesh.box.cells": [2, 2], "mesh.block": 2, "adapt": "null"}
        whole = self.run_case(STIRRED, output="whole", settings=lone)
        self.run_case(STIRRED, ranks=2, settings={**lone, "time.end": 0.2})
        parts = self.run_case(STIRRED, "--restart", ranks=3, settings=lone)
        np.testing.assert_allclose(self.figures(parts), self.figures(whole), rtol=1e-6, atol=1e-8)
        finer = self.run_case(STIRRED, "--restart",
                              settings={**lone, "mesh.degree": 4, "time.end": 0.4001})
        self.assertAlmostEqual(finer.summary["statistics"]["duration"], 0.3481, 12)
        np.testing.assert_allclose(finer.table("statistics/profile.csv")["u"][::2],
                                   whole.table("statistics/profile.csv")["u"], atol=1e-3)

    def test_they_begin_or_reset_the_statistics(self):
        whole = self.run_case(STIRRED, output="whole", settings={"statistics.start": 0.3})
        self.run_case(STIRRED, settings={"time.end": 0.1, "statistics": "null"})
        begun = self.run_case(STIRRED, "--restart", settings={"time.end": 0.2})
        self.assertAlmostEqual(begun.summary["statistics"]["duration"], 0.1, 12)
        reset = self.run_case(STIRRED, "--restart", settings={"statistics.start": 0.3})
        np.testing.assert_allclose(self.figures(reset), self.figures(whole), rtol=1e-6, atol=1e-8)
        self.assertEqual(reset.summary["warnings"], [])


class Integrals(ProgramTest):
    def test_they_see_the_flow_the_time_and_both_sides_of_a_period(self):
        results = self.run_case(SHAKEN, settings={
            "time.end": 0.5, "statistics": "null", "output.format": "none",
            "mesh.box.grading.x": "{ratio: 3, towards: max}", "mesh.block": 1,
            "mesh.regions": "[{where: z < 4 && y > 0}]",
            "monitors.integrals": "{volume: 1, moment: x*t, flow: u*y + v, lift: p*y, spin: w}"})
        expected = {"volume": 200, "moment": 500, "flow": 200 / 3, "lift": -200,
                    "spin": 200 * (2 + math.sin(0.5) + math.cos(0.5))}
        table = results.table("integrals.csv")
        for name, value in expected.items():
            self.assertAlmostEqual(results.summary["integrals"][name] / value, 1, 4)
            self.assertAlmostEqual(table[f"integral_{name}"][-1] / value, 1, 4)
        self.assertEqual(table["step"], results.history["step"])

    def test_one_that_is_not_finite_names_its_place(self):
        results = self.run_case(TANK, status=BAD_INPUT, ranks=2,
                                settings={"monitors.integrals.root": "sqrt(0.9 - y + u)"})
        self.assertEqual(results.process.stderr.count("monitors.integrals.root"), 1)


if __name__ == "__main__":
    unittest.main()
