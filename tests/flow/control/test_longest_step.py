"""`time.step: longest` on flows with exact answers."""

import unittest

import numpy as np
from program import BAD_INPUT, ProgramTest

# Taylor's vortices in a uniform stream, which is as fast everywhere as the limits assume.
DRIFT = """\
constants: {nu: 1e-4, U: 2, V: 1}
mesh: {box: {max: [2*pi, 2*pi], cells: [8, 8], periodic: [x, y]}, degree: 4}
fluid: {viscosity: nu}
initial: &flow
  velocity:
    - U + 0.3*sin(x - U*t)*cos(y - V*t)*exp(-2*nu*t)
    - V - 0.3*cos(x - U*t)*sin(y - V*t)*exp(-2*nu*t)
exact: *flow
time: {end: 10, step: longest}
output: {format: none}
"""

# The velocity has no terms at all, so only the dye can show an instability.
DYE = """\
mesh: {box: {cells: [6, 2], periodic: [x, y]}, degree: 4}
fluid: {viscosity: 0}
initial: {velocity: [1, 0]}
scalars: {dye: {diffusivity: 0, initial: sin(2*pi*x)}}
exact: {scalars: {dye: sin(2*pi*(x - t))}}
time: {end: 10, step: longest}
output: {format: none}
"""

# Kovasznay's flow, from rest.
WAKE = """\
constants: {Re: 40, a: Re/2 - sqrt(Re^2/4 + 4*pi^2)}
mesh: {box: {min: [-0.5, -0.5], max: [1, 1.5], cells: [6, 8]}, degree: 4}
fluid: {viscosity: 1/Re}
exact: {velocity: &flow ["1 - exp(a*x)*cos(2*pi*y)", "a/(2*pi)*exp(a*x)*sin(2*pi*y)"]}
boundaries: {default: {type: velocity, velocity: *flow}}
time: {end: 50, steady: 1e-7, step: longest}
output: {format: none}
"""

HANGING = {"mesh.regions": "[{where: 'x < 1 && y < 1', refine: 1}]", "time.end": 4}
AUTOMATIC_CFL = 0.85 * 0.69


def lost_amplitude(frequency, steps):
    """What three-step Adams-Bashforth takes from a wave. An instability would add to that error."""
    return sum(3 / 8 * (frequency * step)**4 for step in steps)


class LongestStep(ProgramTest):
    def test_it_comes_back_from_steps_that_are_unstable_everywhere(self):
        results = self.run_case(DRIFT)
        self.assertGreater(max(results.history["cfl"]), 1.3 * AUTOMATIC_CFL)
        self.assertGreater(np.mean(results.history["cfl"]), 1.1 * AUTOMATIC_CFL)
        faster_wave = 0.3 * np.pi  # its norm; it has the frequency U + V
        expected = faster_wave * lost_amplitude(3, results.history["dt"])
        self.assertLess(results.summary["errors"]["velocity_l2"], 1.2 * expected)

    def test_it_watches_the_scalars(self):
        results = self.run_case(DYE)
        self.assertGreater(np.mean(results.history["cfl"]), 1.3 * AUTOMATIC_CFL)
        expected = lost_amplitude(2 * np.pi, results.history["dt"]) / np.sqrt(2)
        self.assertLess(results.summary["errors"]["scalars"]["dye"], 1.2 * expected)

    def test_a_flow_still_becomes_steady(self):
        for scheme in "explicit-star", "imex":
            with self.subTest(scheme):
                results = self.run_case(WAKE, "--overwrite", settings={"time.scheme": scheme})
                self.assertEqual(results.summary["reason"], "steady")
                self.assertLess(results.summary["errors"]["velocity_l2"], 3e-4)

    def test_it_keeps_the_cap(self):
        steps = self.run_case(DRIFT, settings={"time.max_step": 0.018}).history["dt"]
        self.assertLessEqual(max(steps), 0.018 * (1 + 1e-9))
        self.assertGreater(max(steps), 0.0179)

    def test_a_restart_takes_the_same_steps(self):
        settings = {**HANGING, "output.interval": 1}
        whole = self.run_case(DRIFT, settings=settings, output="whole").history
        first = self.run_case(DRIFT, settings={**settings, "time.end": 3, "checkpoint.interval": 3})
        cfl = np.array(first.history["cfl"][2:])
        self.assertLess(min(cfl[1:] / cfl[:-1]), 0.95, "no step was cut")
        both = self.run_case(DRIFT, "--restart", settings=settings).history
        for column in "dt", "kinetic_energy":
            self.assertEqual(both[column], whole[column])

    def test_another_degree_starts_from_the_automatic_step(self):
        first = self.run_case(DYE, settings={"time.end": 3, "checkpoint.interval": 3}).history
        self.assertGreater(max(first["cfl"][-20:]), 1.3 * AUTOMATIC_CFL)
        both = self.run_case(DYE, "--restart", settings={"time.end": 3.1, "mesh.degree": 8}).history
        self.assertLess(max(both["cfl"][len(first["cfl"]):][:10]), 1.05 * AUTOMATIC_CFL)

    def test_hanging_nodes_on_several_ranks(self):
        for ranks in 2, 3:
            with self.subTest(ranks=ranks):
                results = self.run_case(DRIFT, "--overwrite", settings=HANGING, ranks=ranks)
                self.assertLess(results.summary["errors"]["velocity_l2"], 1e-3)
                self.assertGreater(max(results.history["cfl"]), 0.8)

    def test_a_rank_may_be_empty(self):
        settings = {"mesh.box.cells": [4, 2], "mesh.block": 2, "time.end": 3}
        one, three = (self.run_case(DYE, "--overwrite", settings=settings, ranks=ranks).summary
                      for ranks in (1, 3))
        self.assertEqual(three["steps"], one["steps"])
        self.assertLess(three["errors"]["scalars"]["dye"], 0.02)

    def test_a_constant_of_that_name_wins(self):
        settings = {"constants.longest": 0.005, "time.end": 0.1}
        self.assertEqual(self.run_case(DRIFT, settings=settings).summary["steps"], 20)

    def test_mistakes_are_named(self):
        for settings, message in (({"time.order": 1}, "'longest' needs a scheme of order 2"),
                                  ({"time.step": "longst"}, "did you mean 'longest'?")):
            results = self.run_case(DRIFT, settings=settings, status=BAD_INPUT)
            self.assertRegex(results.process.stderr, "time.step")
            self.assertIn(message, results.process.stderr)


if __name__ == "__main__":
    unittest.main()
