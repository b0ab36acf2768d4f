"""The eddy viscosity, the bulk velocity and noise(seed), on short flows with exact answers."""

import math
import unittest

import msh_writer
import numpy as np
from program import BAD_INPUT, ProgramTest, long_only
from vtu_reader import read_last

# Poiseuille's flow, with the driving force 3 viscosity U / h^2 = 0.06.
CHANNEL = """\
mesh:
  box: {min: [0, -1], max: [3, 1], cells: [2, 4], periodic: [x],
        grading: {y: {ratio: 3, towards: both}}}
  degree: 2
fluid: {viscosity: 0.01, bulk_velocity: [2, 0]}
initial: {velocity: ["3*(1 - y^2)", 0]}
exact: {velocity: ["3*(1 - y^2)", 0]}
boundaries: {default: {type: wall}}
time: {end: 1}
monitors: {integrals: {flow: u}, forces: [ymin]}
output: {format: none}
"""

# Without viscosity and damping, little but the model takes energy from it.
VORTICES = """\
mesh: {box: {max: [2*pi, 2*pi, 2*pi], cells: [3, 4, 5], periodic: [x, y, z]}, degree: 4}
fluid: {viscosity: 0}
initial: {velocity: [sin(x)*cos(y)*cos(z), -cos(x)*sin(y)*cos(z), 0]}
time: {end: 2e-3, step: 1e-3, damping: 0}
scalars: {T: {diffusivity: 0, initial: sin(x)}}
monitors: {integrals: {variance: T^2/2, volume: 1}}
output: {format: none}
"""

NOISE = """\
constants: {period: 0.7}
mesh: {box: {min: [-0.3, 0], max: [period - 0.3, 1], cells: [24, 40], periodic: [x]}}
fluid: {viscosity: 1}
boundaries: {default: {type: wall}}
time: {end: 0}
monitors:
  integrals:
    mean: noise(1) / period
    square: noise(1)^2 / period
    seeds: noise(1) * noise(2) / period
    beyond: abs(noise(3)) > 1
    moment: noise(1) * y
    seam: "noise(1) * (x < -0.299 ? 1 : x > period - 0.301 ? -1 : 0)"
output: {format: none}
"""


def eddy_viscosity(model, gradient, intervals):
    """The published formulas. gradient[..., i, j] is the derivative of component i along j."""
    def norm(tensor):
        return np.sum(tensor**2, axis=(-2, -1))

    def symmetric(tensor):
        return (tensor + np.swapaxes(tensor, -2, -1)) / 2

    if model == "vreman":
        b = np.einsum("m,...im,...jm->...ij", intervals**2, gradient, gradient)
        minors = (np.einsum("...ii", b)**2 - norm(b)) / 2
        return 0.07 * np.sqrt(np.maximum(minors, 0) / norm(gradient))
    square = symmetric(gradient @ gradient)
    deviator = norm(square - np.einsum("...ii", square)[..., None, None] * np.eye(3) / 3)
    width = np.prod(intervals[intervals > 0])**(1 / np.count_nonzero(intervals))
    return (0.325 * width)**2 * deviator**1.5 / (norm(symmetric(gradient))**2.5 + deviator**1.25)


def dissipation_of_vortices(model, counts):
    """Of the energy and of the scalar's variance, with so many intervals along each axis."""
    points = 24 if len(counts) == 3 else 200
    line = (np.arange(points) + 0.5) * math.pi / points
    x, y, z = np.meshgrid(line, line, line if len(counts) == 3 else [0])
    sx, sy, sz, cx, cy, cz = *np.sin([x, y, z]), *np.cos([x, y, z])
    gradient = np.moveaxis([[cx * cy * cz, -sx * sy * cz, -sx * cy * sz],
                            [sx * sy * cz, -cx * cy * cz, cx * sy * sz], [0 * x] * 3],
                           (0, 1), (3, 4))
    intervals = np.array([2 * math.pi / count for count in counts] + [0] * (3 - len(counts)))
    strain = (gradient + np.swapaxes(gradient, 3, 4)) / 2
    viscosity = eddy_viscosity(model, gradient, intervals)
    return np.mean(2 * viscosity * np.sum(strain**2, axis=(3, 4))), np.mean(viscosity * cx**2) / 0.7


class Models(ProgramTest):
    def check_dissipation(self, model, cells, degree, scheme="explicit-star"):
        settings = {"mesh.degree": degree, "mesh.box.cells": list(cells),
                    "time.scheme": scheme}
        if len(cells) == 2:
            settings |= {"mesh.box.max": "[2*pi, 2*pi]", "mesh.box.periodic": "[x, y]"}
        losses = []
        for each in "none", model:
            results = self.run_case(VORTICES, "--overwrite",
                                    settings={**settings, "turbulence.model": each})
            table = results.table("integrals.csv")
            variance = np.divide(table["integral_variance"], table["integral_volume"])
            losses.append(-np.diff([results.history["kinetic_energy"], variance])[:, 0] / 1e-3)
        expected = dissipation_of_vortices(model, [degree * count for count in cells])
        np.testing.assert_allclose(losses[1] - losses[0], expected, rtol=0.03)

    def test_they_drain_energy_and_variance_as_their_formulas_say(self):
        self.check_dissipation("vreman", (4, 5, 6), 4)
        self.check_dissipation("wale", (128, 96), 1, "imex")

    @long_only
    def test_they_do_so_at_every_degree(self):
        for model in "vreman", "wale":
            for degree in 1, 2, 4, 8:
                with self.subTest(model, degree=degree):
                    self.check_dissipation(model, (128 // degree, 96 // degree), degree)
                    self.check_dissipation(model, [n // degree for n in (48, 40, 56)], degree)

    def test_the_field_of_a_linear_flow_has_their_value(self):
        gradient = np.array([[0.3, -1.1, 0.4], [0.7, 0.5, 0.9], [-0.5, 0.6, -0.8]])
        velocity = "[" + ", ".join(f"{a}*x + {b}*y + {c}*z" for a, b, c in gradient) + "]"
        for model, degree in ("vreman", 1), ("wale", 2):
            results = self.run_case(f"""\
mesh: {{box: {{max: [1, 2, 6], cells: [2, 2, 2]}}, degree: {degree}}}
fluid: {{viscosity: 1}}
initial: {{velocity: {velocity}}}
boundaries: {{default: {{type: velocity, velocity: {velocity}}}}}
turbulence: {{model: {model}}}
time: {{end: 0}}
""", output=model)
            np.testing.assert_allclose(
                read_last(results.folder / "fields.pvd")["eddy_viscosity"],
                eddy_viscosity(model, gradient, np.array([0.5, 1, 3]) / degree), rtol=1e-5)

    def test_laminar_channel_flow_is_unchanged(self):
        for model, scheme in ("vreman", "imex"), ("wale", "explicit-star"):
            summary = self.run_case(CHANNEL, output=model, settings={
                "turbulence.model": model, "time.scheme": scheme, "time.damping": 0}).summary
            self.assertLess(summary["errors"]["velocity_l2"], 1e-6)
            self.assertAlmostEqual(summary["driving_force"][0], 0.06, 6)

    def test_a_stream_is_damped_more_unless_its_blocks_forbid_that(self):
        stream = {"mesh.box.periodic": [], "fluid.bulk_velocity": "null", "mesh.degree": 1,
                  "boundaries.xmin": "{type: velocity, velocity: [3*(1 - y^2), 0]}",
                  "boundaries.xmax.type": "outflow", "turbulence.model": "vreman", "time.end": 0}
        for block, damping, warnings in (2, "0.7", 0), (1, "0", 1):
            results = self.run_case(CHANNEL, "--overwrite",
                                    settings={**stream, "mesh.block": block})
            self.assertIn(f"; damping {damping}\n", results.process.stdout)
            self.assertEqual(len(results.summary["warnings"]), warnings)

    def check_stability(self, settings, **options):
        """The constant is so large that the model limits the step."""
        results = self.run_case(CHANNEL, "--overwrite", **options, settings={
            "fluid": "{viscosity: 1e-4}", "mesh.box.grading.y.ratio": 20, "mesh.box.cells": [4, 8],
            "initial.velocity": "[noise(1), noise(2)]", "time.damping": 0, "time.end": 0.3,
            "turbulence": "{model: wale, constant: 3, prandtl: 0.3}",
            "scalars.T": "{diffusivity: 1e-4, initial: y}", **settings})
        energy = results.history["kinetic_energy"]
        scalar = results.summary["scalars"]["T"]
        self.assertLess(scalar["max"] - scalar["min"], 2.5)
        self.assertAlmostEqual(scalar["mean"], 0, 9)
        self.assertGreater(len(energy), 20)
        self.assertLess(np.diff(energy).max(), 0.01 * energy[-1])
        return energy

    def test_the_automatic_step_knows_of_them_on_thin_cells(self):
        self.check_stability({"time.scheme": "imex"})

    @long_only
    def test_they_stay_stable_in_every_scheme(self):
        for degree in 1, 2, 4, 8:
            for scheme in "explicit-star", "imex":
                with self.subTest(scheme, degree=degree):
                    self.check_stability({"time.scheme": scheme, "mesh.degree": degree})

    @long_only
    def test_they_stay_stable_on_an_adapting_mesh(self):
        energies = [self.check_stability({"adapt": "{every: 5, max_refine: 1}"}, ranks=ranks)[-1]
                    for ranks in (1, 3)]
        self.assertAlmostEqual(energies[0] / energies[1], 1, 3)


class BulkVelocity(ProgramTest):
    def test_a_fluid_at_rest_has_it_from_the_first_step_and_finds_poiseuilles_force(self):
        results = self.run_case(CHANNEL, settings={
            "initial": "null", "fluid.viscosity": 1, "time.end": 3, "time.damping": 0,
            "fluid.force": [0.5, -9.81], "mesh.regions": "[{where: y > 0.5}]"})
        np.testing.assert_allclose(results.table("integrals.csv")["integral_flow"], 12, rtol=1e-10)
        np.testing.assert_allclose(results.summary["driving_force"], [5.5, 0, 0], atol=1e-5)
        self.assertLess(results.summary["errors"]["velocity_l2"], 1e-5)

    def test_it_follows_the_period_of_a_mesh_file(self):
        def place(along, across, z):
            return 2.4 * along - 0.6 * across, 1.8 * along + 0.8 * across, z

        mesh = msh_writer.Mesh().add_block((3, 2, 1), place,
                                           ["in", "out", "wall", "wall", "side", "side"])
        names = list(mesh.faces)
        mesh.period = (names.index("out") + 1, names.index("in") + 1, (2.4, 1.8, 0))
        self.write("slanted.msh", msh_writer.Writer("4.1").write(mesh))
        summary = self.run_case("""\
mesh: {file: slanted.msh, degree: 2}
fluid: {viscosity: 1, bulk_velocity: [4, 3, 0]}
boundaries: {wall: {type: wall}, side: {type: slip}}
time: {end: 1, damping: 0}
output: {format: none}
""").summary
        np.testing.assert_allclose(summary["driving_force"], [48, 36, 0], atol=1e-4)

    @long_only
    def test_around_a_rib_the_force_equals_the_drag(self):
        mesh = msh_writer.Mesh()
        for i, j, names in [
                (0, 0, ["in", "wall", "wall", None]), (0, 1, ["in", None, None, "wall"]),
                (1, 1, [None, None, "wall", "wall"]),
                (2, 0, ["wall", "out", "wall", None]), (2, 1, [None, "out", None, "wall"])]:
            mesh.add_block((1, 1, 1), lambda x, y, z: (i + x, j + y, z), [*names, "side", "side"])
        names = list(mesh.faces)
        mesh.period = (names.index("out") + 1, names.index("in") + 1, (3, 0, 0))
        self.write("rib.msh", msh_writer.Writer("4.1").write(mesh))
        results = self.run_case("""\
mesh: {file: rib.msh, degree: 2, refine: 1}
fluid: {viscosity: 0.1, bulk_velocity: [0.2, 0, 0]}
boundaries: {wall: {type: wall}, side: {type: slip}}
time: {end: 30, steady: 1e-6}
monitors: {forces: [wall], integrals: {flow: u}}
output: {format: none}
""")
        np.testing.assert_allclose(results.table("integrals.csv")["integral_flow"], 1, rtol=1e-10)
        self.assertAlmostEqual(results.summary["forces"]["wall"]["force"][0]
                               / results.summary["driving_force"][0], 5, delta=2e-3)

    def test_a_restart_may_change_it(self):
        settings = {"checkpoint": "{}", "fluid.viscosity": 1, "time.damping": 0}
        self.run_case(CHANNEL, settings=settings)
        results = self.run_case(CHANNEL, "--restart", settings={
            **settings, "fluid.bulk_velocity": [-1, 0], "time.end": 3})
        self.assertAlmostEqual(results.summary["driving_force"][0], -3, 4)
        flows = results.table("integrals.csv")["integral_flow"]
        self.assertEqual({round(flow, 9) for flow in flows}, {12, -6})

    def test_what_cannot_work_is_refused(self):
        for settings, message in [
                ({"fluid.bulk_velocity": [1, 1]}, "(0, 1, 0) lies across"),
                ({"mesh.box.periodic": []}, "needs a periodic direction"),
                ({"mesh.degree": 1, "time.scheme": "implicit", "turbulence.model": "wale"},
                 "and not 'implicit' of order 1")]:
            results = self.run_case(CHANNEL, settings=settings, status=BAD_INPUT)
            self.assertEqual(results.process.stderr.count(message), 1, results.process.stderr)


class Noise(ProgramTest):
    def test_it_is_even_periodic_and_the_same_on_any_ranks_and_blocks(self):
        found = self.run_case(NOISE).summary["integrals"]
        for name, expected in ("mean", 0), ("square", 1 / 3), ("seeds", 0):
            self.assertAlmostEqual(found[name], expected, delta=0.06)
        self.assertEqual(found["beyond"], 0)
        self.assertAlmostEqual(found["seam"], 0, 14)
        other = self.run_case(NOISE, output="other", ranks=2, settings={"mesh.block": 2})
        self.assertAlmostEqual(other.summary["integrals"]["moment"], found["moment"], 13)

    def test_a_constant_hides_a_new_name(self):
        summary = self.run_case(NOISE, settings={
            "constants": "{period: 0.7, noise: 3, u: 5}",
            "monitors.integrals": "{a: noise * u / period}"}).summary
        self.assertAlmostEqual(summary["integrals"]["a"], 15, 12)


if __name__ == "__main__":
    unittest.main()
