"""What passes an outflow boundary leaves no trace."""

import unittest

from program import ProgramTest

CHANNEL = """
mesh:
  box: {min: [0, -0.5, 0], max: [2, 0.5, 0.25], cells: [64, 32, 4], periodic: [z]}
fluid: {viscosity: 2e-4}
boundaries:
  xmin: {type: velocity, velocity: [1, 0, 0]}
  xmax: {type: outflow}
  default: {type: slip}
time: {end: 3}
monitors: {probes: {outlet: [2, 0.1, 0.1]}}
output: {format: none}
"""

# Its swirl is twice as fast as the stream, so fluid comes in through the outflow as it passes.
BELL = "2*exp(0.5 - ((x - 1.3)^2 + y^2)/0.02)/0.1"
VORTEX = {"initial.velocity": f'["1 - y*{BELL}", "(x - 1.3)*{BELL}", 0]'}


class Outflow(ProgramTest):
    def test_a_vortex_leaves(self):
        for scheme, ranks in (("explicit-star", 2), ("imex", 1)):
            with self.subTest(scheme):
                results = self.run_case(CHANNEL, settings=VORTEX | {"time.scheme": scheme},
                                        output=scheme, ranks=ranks)
                energy, enstrophy = results.history["kinetic_energy"], results.history["enstrophy"]
                self.assertLess(min(results.table("probes.csv")["u_outlet"]), 0)
                self.assertLess(max(energy), 1.05 * energy[0])
                self.assertLess(enstrophy[-1], 0.01 * enstrophy[0])
                self.assertAlmostEqual(energy[-1], 0.5, delta=0.005)

    def test_the_automatic_step_is_stable_where_the_outflow_is_fastest(self):
        """A step that suits the inner nodes makes those of the outflow swing from step to step."""
        for scheme in ("explicit-star", "imex"):
            with self.subTest(scheme):
                settings = {"time.scheme": scheme, "mesh.box.cells": "[16, 16, 4]", "time.end": 8,
                            "initial.velocity": '["1 + 1e-3*sin(9*y)*x^4", 0, 0]'}
                results = self.run_case(CHANNEL, settings=settings, output=scheme)
                for speed in results.table("probes.csv")["u_outlet"][-2:]:
                    self.assertAlmostEqual(speed, 1, delta=1e-3)


if __name__ == "__main__":
    unittest.main()
