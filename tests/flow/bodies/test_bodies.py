"""Flows around and within immersed bodies, against exact and published answers."""

import math
import unittest

import stl_writer as stl
from program import BAD_INPUT, SOURCE, ProgramTest, long_only

# Between cylinders of radius 1/2 and 1. The outer one's expression is no distance.
COUETTE = """
mesh: {box: {min: [-1.13, -1.1], max: [1.1, 1.13], cells: [32, 32]}}
fluid: {viscosity: 1}
bodies:
  inner: {distance: "sqrt(x^2 + y^2) - 0.5", velocity: [-y, x]}
  outer: {distance: "x^2 + y^2 - 1", inside: fluid}
time: {end: 0.6}
exact: {velocity: ["-y*(1/(x^2 + y^2) - 1)/3", "x*(1/(x^2 + y^2) - 1)/3"]}
monitors: {forces: [inner, outer]}
output: {format: none}
"""

CHANNEL = """
mesh: {box: {max: [2, 1], cells: [32, 16]}}
fluid: {viscosity: 0.1}
boundaries:
  xmin: {type: outflow, pressure: 1}
  xmax: {type: outflow}
  default: {type: wall}
bodies: {a: {distance: "abs(x - 1 + 0.3*(y - 0.5)) - 0.1"}}
time: {end: 0.2}
monitors: {forces: [a]}
output: {format: none}
"""

# The benchmark 2D-1 of Schaefer and Turek. The shift moves the nodes and the inlet.
CYLINDER = """
constants: {H: 0.41, shift: 0}
mesh:
  box: {min: [-shift, 0], max: [2.24 - shift, H], cells: [56, 10]}
  refine: 1
  regions: [{where: "x < 0.6", refine: 1}]
bodies: {a: {distance: "sqrt((x - 0.2)^2 + (y - 0.2)^2) - 0.05"}}
fluid: {viscosity: 0.001}
initial: {velocity: ["1.2*y*(H - y)/H^2", 0]}
boundaries:
  xmin: {type: velocity, velocity: ["1.2*y*(H - y)/H^2", 0]}
  xmax: {type: outflow}
  default: {type: wall}
time: {end: 12, steady: 1e-4}
monitors: {forces: [a]}
output: {format: none}
"""

# A turning ball across a periodic side, through whose wall the level of the mesh changes.
AWKWARD = f"""
mesh:
  box: {{min: [-1, -1, -1], max: [2, 1, 1], cells: [12, 8, 8], periodic: [z]}}
  block: 2
  regions: [{{where: "y > 0.1 && abs(x) < 0.5", refine: 1}}]
bodies:
  a: {{file: {SOURCE}/meshes/ball.stl, scale: 1.2e-3, translate: [0, 0.05, 0.8],
       velocity: [0.05 - y, x, 0]}}
fluid: {{viscosity: 0.05}}
boundaries:
  xmin: {{type: velocity, velocity: [1, 0, 0]}}
  xmax: {{type: outflow}}
  default: {{type: slip}}
time: {{end: 0.02, step: 0.002}}
pressure: {{tolerance: 1e-9}}
monitors: {{forces: [a]}}
"""


class Bodies(ProgramTest):
    def summary(self, case, settings=None, **options):
        return self.run_case(case, "--overwrite", settings=settings, **options).summary

    def test_couette_flow_converges_at_second_order(self):
        torque = 4 * math.pi / 3
        energy = (math.log(2) - 0.75 + 15 / 64) / 9 / 0.75
        for scheme in "explicit-star", "imex":
            with self.subTest(scheme):
                coarse, fine = (self.summary(COUETTE, {"mesh.refine": level, "time.scheme": scheme})
                                for level in (0, 1))
                self.assertLess(fine["errors"]["velocity_l2"], 8e-4)
                self.assertLess(fine["errors"]["velocity_l2"], coarse["errors"]["velocity_l2"] / 3)
                for name, sign in ("inner", -1), ("outer", 1):
                    self.assertAlmostEqual(fine["forces"][name]["torque"][2] / torque, sign,
                                           delta=0.003)
                self.assertAlmostEqual(fine["kinetic_energy"] / energy, 1, delta=0.01)

    def test_a_wall_of_three_cells_holds_a_pressure(self):
        for scheme in "explicit-star", "imex", "implicit":
            with self.subTest(scheme):
                summary = self.summary(CHANNEL, {"time.scheme": scheme})
                self.assertLess(abs(summary["fluxes"]["xmax"]) + summary["kinetic_energy"], 1e-12)
                for found, exact in zip(summary["forces"]["a"]["force"], (1, 0.3)):
                    self.assertAlmostEqual(found, exact, delta=1e-3)

    @long_only
    def test_an_inlet_into_a_sealed_volume_is_refused(self):
        results = self.run_case(CHANNEL, status=BAD_INPUT, ranks=2, settings={
            "boundaries.xmin": "{type: velocity, velocity: [t, 0]}"})
        self.assertEqual(results.process.stderr.count("the bodies close off an area of 0.9 "), 1)

    @long_only
    def test_a_winding_vessel_delivers_a_pulse_at_every_step(self):
        fluxes = self.run_case(CHANNEL, settings={
            "mesh.refine": 1, "fluid.viscosity": 0.02, "time.end": 1,
            "boundaries": "{xmin: {type: velocity, velocity: [sin(3*t), 0]},"
                          " xmax: {type: outflow}}",
            "bodies.a": "{distance: 'abs(y - 0.5 - 0.25*sin(pi*x)^3) - 0.14', inside: fluid}"
        }).table("fluxes.csv")
        for time, entering, leaving in zip(fluxes["time"], fluxes["flux_xmin"],
                                           fluxes["flux_xmax"]):
            self.assertAlmostEqual(entering, -0.28 * math.sin(3 * time), delta=3e-4)
            self.assertAlmostEqual(leaving, -entering, delta=3e-4)

    @long_only
    def test_a_tube_that_ends_in_the_sides_has_poiseuille_s_flux(self):
        self.write("a.stl", stl.binary(stl.tube(0.5, 0, 0.5)))
        summary = self.summary(CHANNEL, {
            "mesh.box": {"min": [-0.6, -0.58, 0], "max": [0.6, 0.62, 0.5], "cells": [20, 20, 8]},
            "bodies.a": "{file: a.stl, inside: fluid}", "fluid.viscosity": 1, "time.end": 0.4,
            "boundaries": "{zmin: {type: outflow, pressure: 1}, zmax: {type: outflow}}"})
        self.assertAlmostEqual(summary["fluxes"]["zmax"] / (math.pi * 0.5**4 / 4), 1, delta=0.015)
        self.assertAlmostEqual(summary["forces"]["a"]["force"][2] / (math.pi / 4), 1, delta=0.01)

    def test_the_section_of_a_file_floats_at_rest(self):
        self.write("a.stl", stl.binary(stl.tube(0.3, 0, 2)))
        summary = self.summary(CHANNEL, {
            "boundaries": "{default: {type: wall}}", "fluid.force": [0, -10],
            "bodies.a": "{file: a.stl, translate: [0.9, 0.52], refine: 1}"})
        area = summary["bodies"]["a"]["volume"]
        self.assertAlmostEqual(area / (math.pi * 0.09), 1, delta=0.005)
        self.assertAlmostEqual(summary["forces"]["a"]["force"][1], 10 * area, 8)
        self.assertAlmostEqual(summary["forces"]["a"]["torque"][2], 9 * area, 2)
        self.assertLess(summary["kinetic_energy"], 1e-20)

    @long_only
    def test_a_shaken_plate_has_stokes_s_drag(self):
        rows = self.run_case(CHANNEL, settings={
            "mesh.box": "{max: [0.125, 1], cells: [8, 64], periodic: [x]}", "fluid.viscosity": 0.04,
            "boundaries": "{ymax: {type: slip}}", "time.end": 3,
            "bodies.a": "{distance: y - 0.105, velocity: [sin(2*pi*t), 0]}"}).table("forces.csv")
        amplitude = 0.125 * math.sqrt(2 * math.pi * 0.04)
        for time, force in zip(rows["time"], rows["force_x_a"]):
            if time > 2:
                self.assertAlmostEqual(force / amplitude, -math.sin(2 * math.pi * (time + 1 / 8)),
                                       delta=0.03)

    @long_only
    def test_ranks_and_restarts_change_nothing(self):
        whole = self.summary(AWKWARD)
        self.assertAlmostEqual(whole["bodies"]["a"]["volume"] / (math.pi / 6 * 1.2**3), 1,
                               delta=0.07)
        self.summary(AWKWARD, {"time.end": 0.01}, ranks=3)
        parts = self.run_case(AWKWARD, "--restart").summary
        for kind in "force", "torque":
            self.assertLess(math.dist(parts["forces"]["a"][kind], whole["forces"]["a"][kind]), 1e-5)

    @long_only
    def test_a_restart_notices_a_changed_file(self):
        settings = {"bodies.a": "{file: a.stl, translate: [1, 0.5]}", "checkpoint": "{keep: 1}"}
        self.write("a.stl", stl.binary(stl.tube(0.3, -1, 1)))
        self.summary(CHANNEL, settings)
        self.write("a.stl", stl.binary(stl.tube(0.301, -1, 1)))
        results = self.run_case(CHANNEL, "--restart", settings=settings, status=BAD_INPUT)
        self.assertRegex(results.process.stderr, "not the body of the checkpoint .*a.stl")

    def test_adaptation_keeps_the_wall_s_cells_and_spares_the_solid(self):
        settings = {"mesh.block": 2, "bodies.a": "{distance: x - 1.5, refine: 1}",
                    "boundaries": "{ymax: {type: velocity, velocity: [1, 0]},"
                                  " default: {type: wall}}"}
        fixed = self.summary(CHANNEL, settings)["cells"]
        self.assertEqual(fixed, 32 * 16 + 3 * 16 * 6)
        for indicator in "0", "'x < 1.2'":
            adapt = f"{{every: 2, indicator: {indicator}, tolerance: 0.5}}"
            self.assertEqual(self.summary(CHANNEL, {**settings, "adapt": adapt})["cells"], fixed)

    def test_higher_degrees_are_refused(self):
        results = self.run_case(CHANNEL, settings={"mesh.degree": 2}, status=BAD_INPUT)
        self.assertIn("bodies work at mesh.degree 1 only", results.process.stderr)

    def drag_error(self, level, shift):
        summary = self.summary(CYLINDER, {"mesh.refine": level, "constants.shift": shift})
        return 500 * summary["forces"]["a"]["force"][0] / 5.57953523 - 1

    def test_cylinder_with_ten_cells_across(self):
        self.assertLess(abs(self.drag_error(1, 0.003)), 0.01)

    @long_only
    def test_cylinder_wherever_it_sits(self):
        for shift in 0, 0.001, 0.0025, 0.004:
            self.assertLess(abs(self.drag_error(2, shift)), 0.004)
        self.assertLess(abs(self.drag_error(3, 0)), 0.001)

    @long_only
    def test_the_shipped_sphere(self):
        for level, tolerance in (4, 0.02), (5, 0.013):
            summary = self.summary(SOURCE / "cases/stl-sphere.yaml", {"bodies.ball.refine": level},
                                   ranks=2, timeout=900)
            drag = 8 / math.pi * summary["forces"]["ball"]["force"][0]
            self.assertAlmostEqual(drag / 1.087, 1, delta=tolerance)  # Johnson and Patel 1999


if __name__ == "__main__":
    unittest.main()
