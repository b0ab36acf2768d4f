"""Flows with known solutions on meshes from files."""

import json
import math
import unittest

import msh_writer
import samples
from program import SOURCE, ProgramTest, long_only

# Poiseuille flow with a mean speed of 1.
PIPE = """
mesh:
  file: pipe.msh
  shapes: [{boundary: wall, cylinder: {centre: [0, 0, 0], axis: [1, 0, 0], radius: 0.5}}]
fluid: {viscosity: 0.2}
initial: &solution {velocity: &profile ["2 - 8*(y^2 + z^2)", 0, 0], pressure: 6.4*(1 - x)}
exact: *solution
boundaries:
  inlet: {type: velocity, velocity: *profile}
  outlet: {type: outflow}
  wall: {type: wall}
time: {end: 0.4, scheme: imex}
monitors: {forces: [wall], probes: {inside: [0.3, 0.31, -0.17]}}
output: {format: none}
"""

# Circular Couette flow between 2D cells that are extruded to a slab 2 thick.
RING = f"""
mesh:
  file: {json.dumps(str(SOURCE / "meshes/annulus.msh"))}
  shapes:
    - {{boundary: inner, cylinder: {{centre: [0, 0, 0], axis: [0, 0, 1], radius: 1}}}}
    - {{boundary: outer, cylinder: {{centre: [0, 0, 0], axis: [0, 0, 1], radius: 2}}}}
fluid: {{viscosity: 0.5}}
boundaries: {{inner: {{type: velocity, velocity: [-y, x, 0]}}, outer: {{type: wall}}}}
time: {{end: 20, steady: 1e-7}}
exact: {{velocity: ["-y*(4/(x^2 + y^2) - 1)/3", "x*(4/(x^2 + y^2) - 1)/3", 0]}}
monitors: {{forces: [inner, outer]}}
"""

SLAB_WAKE = f"""
mesh: {{file: {json.dumps(str(SOURCE / "meshes/cylinder-shedding.msh"))}, refine: 1}}
fluid: {{viscosity: 0.001}}
initial: {{velocity: ["1 + 0.1*cos(4*pi*z)", "sin(20*x)/2", 0]}}
boundaries:
  inlet: {{type: velocity, velocity: ["6*y*(0.41 - y)/0.41^2", 0, 0]}}
  outlet: {{type: outflow}}
  default: {{type: wall}}
time: {{end: 1}}
monitors: {{probes: {{middle: [0.4, 0.2, 0], side: [0.4, 0.2, 0.25]}}}}
output: {{format: none}}
"""


def refinement(level, where):
    """Leaves stay the same at every level, so that the hanging faces do."""
    settings = {"mesh.refine": level, "mesh.degree": 1, "output.format": "none"}
    if where:
        settings["mesh.block"] = 2**(level - 1)
        settings["mesh.regions"] = f'[{{where: "{where}"}}]'
    return settings


class CurvedFlows(ProgramTest):
    def summary(self, case, settings, **options):
        return self.run_case(case, "--overwrite", settings=settings, **options).summary

    def assert_order(self, errors, order):
        self.assertGreater(math.log2(abs(errors[0] / errors[1])), order, errors)

    def write_pipe(self, mesh):
        self.write("pipe.msh", msh_writer.Writer("4.1").write(mesh))

    def check_poiseuille(self, where):
        self.write_pipe(msh_writer.pipe(1))
        runs = [self.summary(PIPE, refinement(level, where)) for level in (2, 3)]
        self.assert_order([run["errors"]["velocity_l2"] for run in runs], 1.85)
        self.assert_order([run["errors"]["velocity_h1"] for run in runs], 0.9)
        self.assert_order([run["errors"]["pressure_l2"] for run in runs], 1.8)

    def check_couette(self, where):
        viscosity, thickness = 0.5, 2
        runs = [self.summary(RING, refinement(level, where)) for level in (2, 3)]
        self.assert_order([run["errors"]["velocity_l2"] for run in runs], 1.85)
        torque = 16 * math.pi / 3 * viscosity * thickness
        errors = [max(abs(run["forces"][name]["torque"][2] / (sign * torque) - 1)
                      for name, sign in (("inner", -1), ("outer", 1))) for run in runs]
        self.assert_order(errors, 1.8)
        self.assertLess(errors[1], 1e-3)

    @long_only
    def test_poiseuille_flow_converges(self):
        self.check_poiseuille(None)

    def test_poiseuille_flow_converges_with_hanging_nodes(self):
        self.check_poiseuille("x > 0.6 && y > 0.1 && z > 0.1")

    @long_only
    def test_couette_flow_and_its_torque_converge(self):
        self.check_couette(None)

    @long_only
    def test_couette_flow_converges_with_hanging_nodes(self):
        self.check_couette("x > 0.1 && y > 0.1 && z > 0.1")

    def test_five_cells_of_a_high_degree_hold_poiseuille_flow(self):
        """Each spans a quarter of the wall, which the multigrid's smoothers must allow for."""
        self.write_pipe(msh_writer.pipe(1))
        for degree, largest_error in (2, 0.02), (4, 2e-3), (8, 4e-5):  # twice the start's
            settings = {"mesh.degree": degree, "pressure.tolerance": 1e-9, "time.end": 0.01}
            self.assertLess(self.summary(PIPE, settings)["errors"]["velocity_l2"], largest_error)

    def test_renumbering_and_turning_cells_changes_nothing(self):
        results = []
        for mesh in (msh_writer.pipe(1), *map(msh_writer.pipe(1).scrambled, (1, 2))):
            self.write_pipe(mesh)
            run = self.summary(PIPE, refinement(2, "y > 0.3") | {"time.end": 0.1})
            results.append([run["kinetic_energy"], run["forces"]["wall"]["force"][0],
                            run["probes"]["inside"]["pressure"], *run["errors"].values()])
        for result in results[1:]:
            for value, first in zip(result, results[0]):
                self.assertAlmostEqual(value, first, delta=1e-11 * abs(first))

    def test_the_block_size_changes_nothing(self):
        """Blocks of 2 have neither strips nor prisms. Around a ring, trees meet turned."""
        settings = {"mesh.refine": 3, "mesh.degree": 1, "output.format": "none",
                    "time": "{end: 0.01, step: 0.001, scheme: explicit-star}",
                    "pressure.tolerance": 1e-11,
                    "initial.velocity": "['sin(3*z) - y', 'x * cos(y)', 'sin(x * z)']"}
        energies = [self.summary(RING, settings | {"mesh.block": block}, ranks=2)["kinetic_energy"]
                    for block in (2, 8)]
        self.assertAlmostEqual(energies[1] / energies[0], 1, delta=1e-9)

    def test_a_wake_on_a_slab_stays_two_dimensional(self):
        """Left alone, a zigzag across the slab grows in the wake."""
        probes = self.summary(SLAB_WAKE, {}, ranks=2)["probes"]
        self.assertLess(math.dist(probes["middle"]["velocity"], probes["side"]["velocity"]), 1e-3)

    @samples.needed
    def test_every_sound_sample_carries_a_flow(self):
        for row in samples.index():
            if not samples.refusal(row):
                with self.subTest(row["file"]):
                    self.check_sample(samples.FOLDER / row["file"])

    def check_sample(self, path):
        """A creeping shear flow spreads from the boundary; a periodic mesh is pushed by a force."""
        mesh = json.loads(self.octaflow("mesh", path, "--json").stdout)
        size = math.dist(mesh["min"], mesh["max"])
        speed = f"1e-4*(y - {mesh['min'][1]})/{size}" if not mesh["periodic"] else "1e-4*t"
        case = {"mesh": {"file": str(path), "refine": 1},
                "fluid": {"viscosity": size**2, "force": [1e-4 * bool(mesh["periodic"]), 0, 0]},
                "exact": {"velocity": [speed, 0, 0]},
                "time": {"end": 0.15, "step": 0.002, "scheme": "imex"},
                "output": {"format": "none"}}
        if mesh["boundaries"]:
            case["boundaries"] = {"default": {"type": "velocity", "velocity": [speed, 0, 0]}}
        run = self.summary(json.dumps(case), {})
        norm = math.sqrt(2 * run["kinetic_energy"] * mesh["volume"])
        self.assertLess(run["errors"]["velocity_l2"], 1e-4 * norm)


if __name__ == "__main__":
    unittest.main()
