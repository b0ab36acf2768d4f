"""Bodies together with scalars, surfaces, statistics, a bulk velocity and an eddy model."""

import math
import unittest

import numpy as np
from program import BAD_INPUT, ProgramTest, long_only
from vtu_reader import read_last

# Conduction from a turning cylinder of radius 1/2 to one of radius 1, with each kind of condition.
ANNULUS = """
mesh: {box: {min: [-1.13, -1.1], max: [1.1, 1.13], cells: [32, 32]}}
fluid: {viscosity: 1}
scalars: {A: {diffusivity: 1}, B: {diffusivity: 1}, C: {diffusivity: 1}}
bodies:
  inner: {distance: "sqrt(x^2 + y^2) - 0.5", velocity: [-y, x],
          scalars: {A: {value: 1}, B: {flux: 1}, C: {transfer: 2, ambient: 1}}}
  outer: {distance: "x^2 + y^2 - 1", inside: fluid,
          scalars: {A: {value: 0}, B: {value: 0}, C: {value: 0}}}
time: {end: 1.2, scheme: imex}
exact:
  scalars:
    A: -log(x^2 + y^2)/log(4)
    B: -log(x^2 + y^2)/4
    C: -log(x^2 + y^2)/(2 + log(4))
statistics: {start: 1}
output: {format: none, surfaces: [inner]}
"""
HEATS = {"A": 2 * math.pi / math.log(2), "B": math.pi, "C": 2 * math.pi / (1 + math.log(2))}

# A lid stirs both sides of a slanted wall.
CHAMBERS = """
mesh: {box: {max: [2, 1], cells: [32, 16]}}
fluid: {viscosity: 0.02}
scalars: {dye: {diffusivity: 0.01, initial: "(x < 1)*y", bounded: true}}
boundaries: {ymax: {type: velocity, velocity: [1, 0]}, default: {type: wall}}
bodies: {a: {distance: "abs(x - 1 + 0.2*(y - 0.5)) - 0.11"}}
time: {end: 2}
monitors: {integrals: {beyond: "(x > 1)*abs(dye)"}}
output: {format: none}
"""

# A warm ball, through whose wall the level of the mesh changes.
STREAM = """
mesh:
  box: {min: [-1, -1, -1], max: [2, 1, 1], cells: [12, 8, 8], periodic: [z]}
  block: 2
  regions: [{where: "y > 0.1 && abs(x) < 0.5", refine: 1}]
bodies:
  a: {distance: "sqrt(x^2 + y^2 + (z - 0.8)^2) - 0.6",
      scalars: {T: {value: 1}, c: {transfer: 1, ambient: 2}}}
fluid: {viscosity: 0.05}
scalars: {T: {diffusivity: 0.05, buoyancy: [0, 1, 0]}, c: {diffusivity: 0.1, bounded: true}}
boundaries:
  xmin: {type: velocity, velocity: [1, 0, 0], scalars: {T: {value: 0}, c: {value: 0}}}
  xmax: {type: outflow}
  default: {type: slip}
turbulence: {model: vreman}
statistics: {}
time: {end: 0.04, step: 0.004}
pressure: {tolerance: 1e-9}
monitors: {forces: [a]}
checkpoint: {keep: 1}
output: {format: none, surfaces: [a]}
"""

# A cubic array of spheres that fill an eighth of the volume.
ARRAY = """
constants: {a: "(3/(32*pi))^(1/3)"}
mesh: {box: {cells: [32, 32, 32], periodic: [x, y, z]}}
fluid: {viscosity: 1, bulk_velocity: [0.05, 0, 0]}
bodies: {a: {distance: "sqrt(x^2 + (y - 0.1)^2 + z^2) - a"}}
time: {end: 2, steady: 1e-4}
output: {format: none}
"""

# Between a cold and a hot wall, at x = -1 and 1.
SLOT = """
mesh: {box: {min: [-1.2, 0], max: [1.23, 0.25], cells: [64, 4], periodic: [y]}}
fluid: {viscosity: 1}
scalars: {T: {diffusivity: 1, buoyancy: [0, 6]}}
bodies: {a: {distance: 1 - abs(x), scalars: {T: {value: x/abs(x)}}}}
time: {end: 3}
exact: {velocity: [0, x - x^3]}
output: {format: none}
"""


class BodyResults(ProgramTest):
    def summary(self, case, settings=None, **options):
        return self.run_case(case, "--overwrite", settings=settings, **options).summary

    def test_conduction_converges_at_second_order(self):
        coarse = self.summary(ANNULUS, {"time.scheme": "explicit-star"})
        fine = self.summary(ANNULUS, {"mesh.refine": 1})
        for name, heat in HEATS.items():
            with self.subTest(name):
                errors = [summary["errors"]["scalars"][name] for summary in (coarse, fine)]
                self.assertLess(errors[1], min(1e-3, errors[0] / 3))
                fluxes = fine["scalars"][name]["fluxes"]
                self.assertAlmostEqual(fluxes["inner"] / heat, -1, delta=1e-3)
                self.assertAlmostEqual(fluxes["outer"] / heat, 1, delta=1e-3)
        self.assertAlmostEqual(fine["scalars"]["A"]["mean"], 0.5 / math.log(2) - 1 / 3, delta=3e-4)
        self.assertAlmostEqual(fine["scalars"]["B"]["max"], math.log(2) / 2, delta=2e-3)

    def test_the_surface_has_the_wall_s_stress_and_heat_flux(self):
        surface = read_last(self.run_case(ANNULUS).folder / "surfaces.pvd")
        np.testing.assert_allclose(surface["normal"], -2 * surface["Points"], atol=0.1)
        self.assertAlmostEqual(surface["area"].sum(), math.pi, delta=0.005)
        stress = np.cross([0, 0, -16 / 3], surface["Points"])
        for prefix in "", "mean_":
            np.testing.assert_allclose(surface[prefix + "wall_shear_stress"], stress, atol=0.25)
            for name, heat in HEATS.items():
                np.testing.assert_allclose(surface[f"{prefix}flux_{name}"], -heat / math.pi,
                                           rtol=0.06)

    def test_an_insulated_wall_keeps_the_dye_on_its_side(self):
        for scheme in "explicit-star", "imex":
            with self.subTest(scheme):
                results = self.run_case(CHAMBERS, "--overwrite", settings={"time.scheme": scheme})
                self.assertLess(results.summary["integrals"]["beyond"], 1e-6)
                rows = results.table("scalars.csv")
                self.assertLess(np.ptp(rows["mean_dye"]), 1e-6)
                self.assertGreaterEqual(min(rows["min_dye"]), 0)

    @long_only
    def test_fluid_rises_along_the_hot_side_of_a_slot(self):
        self.assertLess(self.summary(SLOT)["errors"]["velocity_l2"], 1e-3)

    def test_a_bulk_velocity_is_the_mean_in_the_fluid(self):
        summary = self.summary(CHAMBERS, {
            "mesh.box": "{cells: [4, 64], periodic: [x]}", "scalars": "null", "boundaries": "null",
            "bodies.a": "{distance: abs(y - 0.5) - 0.3, inside: fluid}", "time.end": 0.5,
            "fluid": "{viscosity: 1, bulk_velocity: [2, 0]}", "monitors": "{integrals: {flux: u}}"})
        self.assertAlmostEqual(summary["integrals"]["flux"], 2 * 0.6, delta=1e-5)
        self.assertAlmostEqual(summary["driving_force"][0] / (3 * 2 / 0.3**2), 1, delta=0.003)

    def test_ranks_and_restarts_change_nothing(self):
        def figures(results):
            summary, surface = results.summary, read_last(results.folder / "surfaces.pvd")
            return [*summary["forces"]["a"]["force"], *summary["statistics"]["forces"]["a"]["mean"],
                    *(summary["scalars"][name]["mean"] for name in "Tc"),
                    *(summary["scalars"][name]["fluxes"]["a"] for name in "Tc"),
                    *(surface["area"] @ surface["mean_" + name] for name in ("flux_T", "y_plus"))]

        whole = figures(self.run_case(STREAM, output="whole"))
        self.run_case(STREAM, settings={"time.end": 0.02}, ranks=3)
        np.testing.assert_allclose(figures(self.run_case(STREAM, "--restart")), whole,
                                   rtol=1e-4, atol=1e-5)

    @long_only
    def test_a_rank_may_be_empty(self):
        settings = {"mesh.block": 16, "bodies.a.scalars": "{dye: {flux: 1}}", "time.end": 0.1,
                    "output.surfaces": "[a]"}
        fluxes = self.summary(CHAMBERS, settings, ranks=3)["scalars"]["dye"]["fluxes"]
        self.assertAlmostEqual(fluxes["a"], -2 * math.hypot(1, 0.2), 6)

    def test_what_cannot_work_is_refused(self):
        for settings, message in (({"scalars.B.diffusivity": 0}, "diffusivity"),
                                  ({"bodies.inner.velocity": "[-t*y, t*x]"}, "statistics")):
            results = self.run_case(ANNULUS, settings=settings, status=BAD_INPUT)
            self.assertRegex(results.process.stderr, f"inner.*{message}")

    @long_only
    def test_an_array_of_spheres_has_zick_and_homsy_s_drag(self):
        stokes = 6 * math.pi * (3 / 32 / math.pi)**(1 / 3) * 0.05 * 0.875
        for level, tolerance in (0, 0.03), (1, 0.01):
            force = self.summary(ARRAY, {"mesh.refine": level})["driving_force"][0]
            self.assertAlmostEqual(force / stokes / 4.292, 1, delta=tolerance)


if __name__ == "__main__":
    unittest.main()
