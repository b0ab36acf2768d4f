"""Meshes that no box or shipped file gives: separate volumes, a ball, a slanting channel."""

import itertools
import unittest

import msh_writer
from program import BAD_INPUT, ProgramTest

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def abaqus_file(cells):
    """Each cell is eight points."""
    numbers = {point: number for number, point
               in enumerate(dict.fromkeys(itertools.chain(*cells)), 1)}
    return "\n".join([
        "*NODE", *(", ".join(map(str, (number, *point))) for point, number in numbers.items()),
        "*ELEMENT, TYPE=C3D8",
        *(", ".join(map(str, (number, *map(numbers.get, cell))))
          for number, cell in enumerate(cells, 1)), ""])


def cubes(*starts):
    return abaqus_file([[(x + start, y, z) for x, y, z in CORNERS] for start in starts])


def ball():
    """Of radius 1: a cube, and a cell on each of its sides."""
    cells = [[tuple(0.6 * c - 0.3 for c in corner) for corner in CORNERS]]
    for axis, sign in itertools.product(range(3), (-1, 1)):
        cell = []
        for u, v, outer in CORNERS:
            point = [sign, sign * (2 * u - 1), 2 * v - 1]
            size = 3 ** -0.5 if outer else 0.3
            cell.append(tuple(size * point[(j - axis) % 3] for j in range(3)))
        cells.append(cell)
    return abaqus_file(cells)


TANKS = """
mesh: {file: tanks.inp, refine: 3, block: 4}
fluid: {viscosity: 0.01}
boundaries:
  lid: {type: velocity, velocity: ["1 + (x > 1.5)", 0, 0], where: "y > 0.999"}
  default: {type: wall}
time: {end: 0.4, step: 0.01}
pressure: {tolerance: 1e-9}
monitors: {probes: {first: [0.5, 0.75, 0.5], second: [2.5, 0.75, 0.5]}}
output: {format: none}
"""
ALONE = {"mesh.file": "second.inp", "monitors.probes.first": "null"}


class SeparateVolumes(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("tanks.inp", cubes(0, 2))
        self.write("second.inp", cubes(2))

    def assert_second_is_as_if_alone(self, settings, ranks, beside=None):
        both = self.run_case(TANKS, "--overwrite", settings=settings | (beside or {}), ranks=ranks)
        probe = both.summary["probes"]["second"]
        alone = self.run_case(TANKS, "--overwrite", settings=settings | ALONE, output="alone")
        expected = alone.summary["probes"]["second"]
        self.assertGreater(abs(expected["pressure"]), 0.005)
        self.assertAlmostEqual(probe["pressure"], expected["pressure"], 5)
        self.assertAlmostEqual(probe["velocity"][0], expected["velocity"][0], 5)
        return both.summary

    def test_each_has_its_own_flow_and_mean_pressure(self):
        hanging = {"mesh.regions": "[{where: 'y + z < 0.5'}]"}
        self.assert_second_is_as_if_alone(hanging, ranks=3)
        self.assert_second_is_as_if_alone({"time.scheme": "imex", "mesh.block": 8}, ranks=3)

    def test_one_may_be_open_and_the_other_closed(self):
        summary = self.assert_second_is_as_if_alone({"time.scheme": "implicit"}, ranks=2, beside={
            "boundaries.in": "{type: velocity, velocity: [0.1, 0, 0], where: 'x < 0.001'}",
            "boundaries.out": "{type: outflow, where: 'z > 0.999 && x < 1.5'}"})
        self.assertAlmostEqual(summary["fluxes"]["in"], -0.1, 6)

    def test_fluid_cannot_pass_from_one_to_the_other(self):
        ends = "{type: velocity, velocity: [1, 0, 0], where: 'x < 0.001 || x > 2.999'}"
        refusal = self.run_case(TANKS, settings={"boundaries.ends": ends}, ranks=2,
                                status=BAD_INPUT).process.stderr
        self.assertRegex(refusal, "hexahedron 1 is closed.* net flux of 1 into it")


class Ball(ProgramTest):
    def test_solid_rotation_in_a_slip_sphere_keeps_its_energy(self):
        """With du/dn = 0 in place of no shear, it would lose more than half."""
        self.write("ball.inp", ball())
        energy = self.run_case("""
mesh:
  file: ball.inp
  refine: 3
  shapes: [{boundary: unnamed, sphere: {centre: [0, 0, 0], radius: 1}}]
fluid: {viscosity: 0.1}
initial: {velocity: [0.6*z - 0.8*y, 0.8*x, -0.6*x]}
boundaries: {default: {type: slip}}
time: {end: 1, scheme: imex}
output: {format: none}
""", ranks=2).history["kinetic_energy"]
        self.assertAlmostEqual(energy[-1] / energy[0], 1, delta=0.005)

    def test_a_slanting_period_leaves_the_walls_their_values(self):
        """Plane Couette flow along (1, -1, 0), whose walls' velocity is given by the position."""
        mesh = msh_writer.Mesh().add_block((2, 1, 1), lambda x, y, z: (x + y, y - x, z),
                                           ["start", "end"])
        self.write("slant.msh", msh_writer.Writer("4.1").write(mesh))
        for ranks in 1, 2:
            results = self.run_case("""
mesh: {file: slant.msh, refine: 2, periodic: [{from: start, to: end}]}
fluid: {viscosity: 1}
initial: {velocity: &flow [x + y, -x - y, 0]}
exact: {velocity: *flow}
boundaries: {default: {type: velocity, velocity: *flow}}
time: {end: 0.01, step: 0.001}
""", "--overwrite", ranks=ranks)
            self.assertLess(results.summary["errors"]["velocity_l2"], 1e-8)


if __name__ == "__main__":
    unittest.main()
