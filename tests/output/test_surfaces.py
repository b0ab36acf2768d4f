"""The files of output.surfaces, against exact flows and against the forces."""

import math
import unittest

import numpy as np
from program import BAD_INPUT, SOURCE, ProgramTest, long_only
from vtu_reader import read_last

# Its wall shear stress is 2 viscosity U / h = 0.06.
POISEUILLE = """\
mesh: {box: {min: [-1, 0, 0], max: [1, 1, 3], cells: [2, 1, 2], periodic: [y, z]}, degree: 2}
fluid: {viscosity: 0.01, force: [5, 0, 0.06]}
initial: {velocity: [0, 0, 3*(1 - x^2)]}
boundaries: {default: {type: wall}}
time: {end: 0.2, damping: 0}
statistics: {}
output: {surfaces: [xmin, xmax], format: none}
"""

# The lid meets the wall at a rim, where the stress jumps.
CAVITY = """\
mesh: {box: {cells: [4, 4, 2]}, block: 1, regions: [{where: x < 0.5 && y > 0.7 && z < 0.5}]}
fluid: {viscosity: 0.1}
boundaries:
  ymax: {type: velocity, velocity: [x*(1 + t), 0, 0]}
  default: {type: wall}
turbulence: {model: wale}
time: {end: 0.1, step: 0.002}
statistics: {start: 0.02}
monitors: {forces: [ymax]}
output: {surfaces: [ymax], format: none}
"""

# T = (1 + t) (x + 2 y), with a condition of another kind on each side.
CONDUCTION = """\
mesh: {box: {cells: [2, 2]}, degree: 2}
fluid: {viscosity: 1}
scalars: {T: {diffusivity: 0.1, initial: x + 2*y, source: x + 2*y}}
boundaries:
  xmin: {type: wall, scalars: {T: {value: (1 + t)*2*y}}}
  xmax: {type: wall, scalars: {T: {transfer: 0.1, ambient: (1 + t)*(2 + 2*y)}}}
  ymin: {type: wall, scalars: {T: {value: (1 + t)*x}}}
  ymax: {type: wall, scalars: {T: {flux: 0.2*(1 + t)}}}
time: {end: 1, step: 0.01, scheme: imex}
statistics: {}
output: {surfaces: [xmin, ymin, xmax, ymax], format: none}
"""


def total_force(surface, prefix=""):
    return surface["area"].astype(float) @ (
        surface[prefix + "wall_shear_stress"] + surface[prefix + "pressure"][:, None]
        * surface["normal"])


class Surfaces(ProgramTest):
    def test_poiseuille_flow_has_its_stress_pressure_and_y_plus(self):
        surface = read_last(self.run_case(POISEUILLE).folder / "surfaces.pvd")
        side = surface["Points"][:, 0]
        for prefix in "", "mean_":
            np.testing.assert_allclose(surface[prefix + "wall_shear_stress"] - [0, 0, 0.06], 0,
                                       atol=1e-6)
            np.testing.assert_allclose(surface[prefix + "pressure"], 5 * side, rtol=1e-6)
            np.testing.assert_allclose(surface[prefix + "y_plus"], 50 * math.sqrt(0.06), rtol=1e-5)
        corners = surface["Points"][surface["connectivity"].reshape(-1, 4)]
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])[:, 0] / 2
        self.assertEqual(set(surface["types"]), {9})
        for index, outwards in enumerate((-3, 3)):
            self.assertAlmostEqual(areas[surface["surface"] == index].sum(), outwards, 12)

    def check_forces(self, settings=None, **options):
        results = self.run_case(CAVITY, "--overwrite", settings=settings, **options)
        surface = read_last(results.folder / "surfaces.pvd")
        summary = results.summary
        np.testing.assert_allclose(total_force(surface), summary["forces"]["ymax"]["force"],
                                   atol=1e-6)
        np.testing.assert_allclose(total_force(surface, "mean_"),
                                   summary["statistics"]["forces"]["ymax"]["mean"], atol=1e-6)

    def test_the_stresses_add_up_to_the_force_and_its_mean(self):
        self.check_forces(ranks=2)

    @long_only
    def test_they_do_so_at_other_degrees_and_with_imex(self):
        for degree in 1, 2, 4:
            self.check_forces({"mesh.degree": degree, "time.scheme": "imex"}, ranks=3)

    def test_a_turning_cylinder_in_2d_has_the_stress_of_couette_flow(self):
        results = self.run_case(SOURCE / "cases/couette.yaml", settings={
            "initial.velocity": "['-y*(4/(x^2 + y^2) - 1)/3', 'x*(4/(x^2 + y^2) - 1)/3']",
            "time.end": 2, "output.surfaces": "[inner]", "output.format": "none",
            "monitors.integrals.inertia": "x^2 + y^2"})
        surface = read_last(results.folder / "surfaces.pvd")
        along = np.cross([0, 0, 1], surface["Points"])
        np.testing.assert_allclose(surface["wall_shear_stress"], -0.8 / 3 * along, atol=1e-3)
        self.assertEqual(set(surface["types"]), {3})
        self.assertAlmostEqual(results.summary["integrals"]["inertia"], 7.5 * math.pi, 4)

    def test_a_scalar_has_its_flux_and_their_means(self):
        surface = read_last(self.run_case(CONDUCTION).folder / "surfaces.pvd")
        x, y, _ = surface["Points"].T
        leaving = -0.1 * surface["normal"] @ [1, 2, 0]
        np.testing.assert_allclose(surface["T"], 2 * (x + 2 * y), atol=1e-4)
        np.testing.assert_allclose(surface["mean_T"], 1.5 * (x + 2 * y), atol=1e-4)
        np.testing.assert_allclose(surface["flux_T"], 2 * leaving, atol=1e-4)
        off_corner = x + y < 2  # where the two changing fluxes share their mean
        np.testing.assert_allclose(surface["mean_flux_T"][off_corner], 1.5 * leaving[off_corner],
                                   atol=1e-4)

    def test_overwriting_removes_them_and_an_unknown_name_is_refused(self):
        self.run_case(POISEUILLE, settings={"statistics.average": "[y, z]"})
        refusal = self.run_case(POISEUILLE, "--overwrite", status=BAD_INPUT,
                                settings={"output.surfaces": "[xmim]"})
        self.assertIn("output.surfaces[0]", refusal.process.stderr)
        results = self.run_case(POISEUILLE, "--overwrite",
                                settings={"output.surfaces": "null", "statistics": "null"})
        self.assertEqual([*results.folder.glob("s*")], [results.folder / "summary.json"])


if __name__ == "__main__":
    unittest.main()
