"""A file of boxes runs in large blocks, and gives the flow of its cells taken one by one."""

import math
import re
import unittest

from msh_writer import Mesh, Writer
from program import ProgramTest

CASE = """
mesh: {file: test.msh}
fluid: {viscosity: 0.01, force: ["1 + y*z", "sin(2*pi*x)*z", 0]}
boundaries: {default: {type: wall}}
time: {end: 0.02, step: 0.004}
pressure: {tolerance: 1e-11}
monitors: {probes: {a: [0.4, 0.3, 0.6], b: [0.9, 0.02, 0.1]}, forces: [floor]}
output: {format: none}
checkpoint: {keep: 1}
"""


def step(inlet_cells=4):
    """Three graded blocks in the shape of an L."""
    mesh = Mesh()
    mesh.add_block((8, 4, 4), lambda x, y, z: (x + x * x, y * (1 + y) / 4, z),
                   ["riser", "right", "floor", None, "front"])
    mesh.add_block((8, 4, 4), lambda x, y, z: (x + x * x, 0.5 + y / 2, z),
                   [None, "right", None, "roof", "front"])
    return mesh.add_block((inlet_cells, 4, 4), lambda x, y, z: (x - 1, 0.5 + y / 2, z),
                          ["left", None, "ledge", "roof", "front"])


def channel():
    mesh = Mesh().add_block((4, 8, 4), lambda x, y, z: (x, y * (1 + 3 * y) / 4, z),
                            ["left", "right", "floor"])
    mesh.period = (list(mesh.faces).index("right") + 1, list(mesh.faces).index("left") + 1,
                   (1, 0, 0))
    return mesh


def patched_floor():
    """The floor's name ends after six cells, within a cube of four."""
    mesh = Mesh().add_block((6, 4, 4), lambda x, y, z: (x / 2, y * (1 + y) / 2, z),
                            [None, None, "floor"])
    return mesh.add_block((2, 4, 4), lambda x, y, z: (0.5 + x / 2, y * (1 + y) / 2, z),
                          [None, None, "rest"])


def block_of(results):
    return int(re.search(r"leaves of block (\d+)", results.process.stdout)[1])


class MergedBoxes(ProgramTest):
    def assert_same_flow(self, found, expected):
        for key in "cells", "nodes":
            self.assertEqual(found.summary[key], expected.summary[key])
        for name in "probes.csv", "forces.csv", "fluxes.csv":
            table = found.table(name)
            for column, values in expected.table(name).items():
                self.assertLess(math.dist(table[column], values), 1e-9, column)

    def test_the_flow_is_that_of_the_single_cells(self):
        for name, mesh, block, ranks in [("step", step().scrambled(1), 4, 3),
                                         ("channel", channel(), 4, 1)]:
            with self.subTest(name):
                self.write("test.msh", Writer("4.1").write(mesh))
                merged, single = (self.run_case(CASE, settings={"mesh.block": size},
                                                output=f"{name}-{size}", ranks=count)
                                  for size, count in ((block, ranks), (1, 1)))
                self.assertEqual(block_of(merged), block)
                self.assert_same_flow(merged, single)

    def test_cubes_stop_at_what_would_cut_them(self):
        for mesh in patched_floor(), step(inlet_cells=6):
            self.write("test.msh", Writer("4.1").write(mesh))
            refusal = self.octaflow("check", self.write("test.yaml", CASE), "--set",
                                    "mesh.block=4", status=2)
            self.assertIn("the largest that does is 2", refusal.stderr)

    def test_a_restart_has_the_trees_of_its_checkpoint(self):
        """The release did not merge, as a run with blocks of 1 does not."""
        self.write("test.msh", Writer("4.1").write(step()))
        for block, expected in ("auto", 2), (1, 1):
            self.run_case(CASE, settings={"mesh.block": block}, output=f"from-{block}")
            results = self.run_case(CASE, "--restart", settings={"time.end": 0.024},
                                    output=f"from-{block}")
            self.assertEqual((block_of(results), results.summary["steps"]), (expected, 6))


if __name__ == "__main__":
    unittest.main()
