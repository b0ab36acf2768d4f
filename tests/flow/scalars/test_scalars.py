"""Transported scalars against exact solutions, and what they must conserve."""

import json
import math
import unittest

import msh_writer
import vtu_reader
from program import BAD_INPUT, DIVERGED, SOURCE, ProgramTest, long_only

# A wave that a uniform flow carries askew while it decays.
WAVE = """
constants: {k: 2*pi, D: 0.01}
mesh: {box: {cells: [8, 8], periodic: [x, y]}}
fluid: {viscosity: 0.01}
initial: {velocity: [1, 0.5]}
scalars: {c: {diffusivity: D, initial: &wave "sin(k*(x - t))*cos(k*(y - t/2))*exp(-2*k^2*D*t)"}}
exact: {scalars: {c: *wave}}
time: {end: 0.25}
output: {format: none}
"""
WAVE_IN_3D = {"mesh.box": "{cells: [4, 4, 4], periodic: [x, y, z]}",
              "initial.velocity": "[1, 0.25, 0.5]",
              "scalars.c.initial": "sin(k*x)*cos(k*z)",
              "exact.scalars.c": "sin(k*(x - t))*cos(k*(z - t/2))*exp(-2*k^2*D*t)"}

# Each kind of condition, and a source, all of which change in time.
SLAB = """
constants: {D: 0.3}
mesh: {box: {cells: [4, 4]}, degree: 4}
fluid: {viscosity: 0.1}
scalars:
  T: {diffusivity: D, initial: &T "exp(x + y/2)*cos(t)",
      source: "-exp(x + y/2)*(sin(t) + 1.25*D*cos(t))"}
boundaries:
  xmin: {type: wall, scalars: {T: {value: *T}}}
  ymin: {type: slip, scalars: {T: {value: *T}}}
  xmax: {type: wall, scalars: {T: {flux: "D*exp(x + y/2)*cos(t)"}}}
  ymax: {type: wall, scalars: {T: {transfer: 1 + x + t,
                                   ambient: "exp(x + y/2)*cos(t)*(1 + D/2/(1 + x + t))"}}}
exact: {scalars: {T: *T}}
time: {end: 0.3}
monitors: {probes: {a: [0.3, 0.7]}, lines: {across: {from: [0, 0.5], to: [1, 0.5], points: 5}}}
output: {format: none}
"""

# Conduction between two cylinders, which the inner one's turning does not disturb.
RING = f"""
mesh:
  file: {json.dumps(str(SOURCE / "meshes/annulus.msh"))}
  dimensions: 2
  shapes:
    - {{boundary: inner, cylinder: {{centre: [0, 0, 0], axis: [0, 0, 1], radius: 1}}}}
    - {{boundary: outer, cylinder: {{centre: [0, 0, 0], axis: [0, 0, 1], radius: 2}}}}
fluid: {{viscosity: 0.5}}
scalars: {{T: {{diffusivity: 0.5}}}}
boundaries:
  inner: {{type: velocity, velocity: [-y, x, 0], scalars: {{T: {{flux: 0.5}}}}}}
  outer: {{type: wall, scalars: {{T: {{value: 0}}}}}}
time: {{end: 40, steady: 1e-6}}
exact: {{scalars: {{T: "log(4/(x^2 + y^2))/2"}}}}
output: {{format: none}}
"""

# Poiseuille flow under a uniform flux of heat, fully developed.
PIPE = """
mesh:
  file: pipe.msh
  shapes: [{boundary: wall, cylinder: {centre: [0, 0, 0], axis: [1, 0, 0], radius: 0.5}}]
fluid: {viscosity: 0.2}
initial: {velocity: &profile ["2 - 8*(y^2 + z^2)", 0, 0]}
scalars: {T: {diffusivity: 0.1, initial: &T "x + 5*(y^2 + z^2)*(1 - y^2 - z^2)"}}
boundaries:
  inlet: {type: velocity, velocity: *profile, scalars: {T: {value: *T}}}
  outlet: {type: outflow, scalars: {T: {flux: 0.1}}}
  wall: {type: wall, scalars: {T: {flux: 0.25}}}
exact: {scalars: {T: *T}}
time: {end: 0.1}
output: {format: none}
"""

# Coarse and lopsided, so that no symmetry hides an imbalance.
CHANNEL = """
constants: {T0: 0}
mesh: {box: {cells: [16, 8], max: [2, 1]}, block: 2}
fluid: {viscosity: 0.02}
scalars:
  T: {diffusivity: 0.02, initial: T0, source: "x/4", buoyancy: [0.2, 0.5], reference: T0}
boundaries:
  xmin: {type: velocity, velocity: ["6*y*(1 - y)", 0], scalars: {T: {value: T0}}}
  xmax: {type: outflow}
  ymin: {type: wall, scalars: {T: {value: "T0 + sin(pi*x/2)^2*(1 - cos(4*t))"}}}
  ymax: {type: wall, scalars: {T: {transfer: 0.1, ambient: T0 - 0.5}}}
time: {end: 1, step: 0.004}
monitors: {probes: {a: [1.2, 0.2]}}
output: {format: none}
"""

DYE = """
mesh: {box: {cells: [16, 16]}}
fluid: {viscosity: 0.01}
scalars: {dye: {diffusivity: 0, bounded: true, initial: "hypot(x - 0.6, y - 0.75) < 0.2"}}
boundaries: {ymax: {type: velocity, velocity: [1, 0]}, default: {type: wall}}
time: {end: 1.5}
monitors: {lines: {cut: {from: [0, 0.77], to: [1, 0.77], points: 301}}}
output: {format: none}
"""

# A standing wave in a layered fluid, whose frequency is N/sqrt(2).
LAYERS = """
constants: {N: 2, a: 1e-4}
mesh: {box: {cells: [4, 4]}, degree: 4}
fluid: {viscosity: 0}
scalars: {b: {diffusivity: 0, buoyancy: [0, 1], initial: "N^2*y + a*cos(pi*x)*sin(pi*y)"}}
boundaries: {default: {type: slip}}
exact: {scalars: {b: "N^2*y + a*cos(pi*x)*sin(pi*y)*cos(N*t/sqrt(2))"}}
time: {end: 5}
output: {format: none}
"""

# Water in SI units rises from rest along the warmer of two walls.
SLOT = """
constants: {L: 0.004, nu: 1e-6, b: 9.81*2.1e-4}
mesh: {box: {cells: [2, 2, 2], max: [L, L, L], periodic: [x, z]}, degree: 4}
fluid: {viscosity: nu}
scalars: {T: {diffusivity: 1.4e-7, initial: 293, buoyancy: [0, 0, b], reference: 293}}
boundaries:
  ymin: {type: wall, scalars: {T: {value: 294}}}
  ymax: {type: wall, scalars: {T: {value: 292}}}
time: {end: 1000, steady: 1e-9}
monitors: {probes: {a: [L/2, L/4, L/2]}}
output: {format: none}
"""

# A heated channel that is open at both ends draws air by itself.
CHIMNEY = """
mesh: {box: {cells: [4, 12], max: [1, 6]}, degree: 2}
fluid: {viscosity: 0.05}
scalars: {T: {diffusivity: 0.05, initial: 20, buoyancy: [0, 1], reference: 20}}
boundaries:
  ymin: &vent {type: outflow, scalars: {T: {ambient: 20}}}
  ymax: *vent
  default: {type: wall, scalars: {T: {flux: 0.02}}}
time: {end: 200, steady: 1e-6}
output: {format: none}
"""

HANGING = {"mesh.regions": '[{where: "x < 0.45 && y < 0.45"}]'}
GRADED = {"mesh.box.grading": "{x: {ratio: 2, towards: both}}"}
IMEX = {"time.scheme": "imex"}
SHORT_STEPS = {"time.max_step": 5e-4}
EXPLICIT = {"time.scheme": "explicit-star"}


def integral(times, values):
    return sum((b - a) * (f + g) / 2 for a, b, f, g in zip(times, times[1:], values, values[1:]))


class ScalarTest(ProgramTest):
    def solve(self, case, *settings, **options):
        merged = {key: value for part in settings for key, value in part.items()}
        return self.run_case(case, "--overwrite", settings=merged, **options)

    def error(self, case, *settings, **options):
        return max(self.solve(case, *settings, **options).summary["errors"]["scalars"].values())

    def assert_order(self, order, case, *settings, start=0):
        errors = [self.error(case, *settings, {"mesh.refine": start + level}) for level in (0, 1)]
        self.assertGreater(math.log2(errors[0] / errors[1]), order, (errors, settings))

    def assert_near(self, value, expected, tolerance):
        self.assertAlmostEqual(value, expected, delta=tolerance * abs(expected))


class ExactSolutions(ScalarTest):
    def test_a_wave_converges_at_the_order_of_the_element(self):
        self.assert_order(1.8, WAVE, HANGING, {"mesh.block": 2}, start=1)
        self.assert_order(2.6, WAVE, GRADED, {"mesh.degree": 2})
        self.assertLess(self.error(WAVE, HANGING, {"mesh.degree": 4}, SHORT_STEPS), 2e-5)

    def test_a_wave_in_3d(self):
        self.assertLess(self.error(WAVE, WAVE_IN_3D, {"mesh.degree": 4}), 5e-4)
        self.assert_order(1.8, WAVE, WAVE_IN_3D, start=2)

    @long_only
    def test_a_wave_on_the_other_kernels(self):
        self.assert_order(1.8, WAVE, GRADED, start=1)
        self.assert_order(1.8, WAVE, {"time.damping": 0.3}, start=2)
        self.assert_order(1.8, WAVE, WAVE_IN_3D, GRADED, start=2)
        self.assertLess(self.error(WAVE, WAVE_IN_3D, HANGING, SHORT_STEPS,
                                   {"mesh.degree": 8, "time.end": 0.02}, ranks=2), 1e-5)

    def test_every_condition_and_its_flux(self):
        along_x, along_y = math.e - 1, 2 * (math.exp(0.5) - 1)
        fluxes = {"xmin": along_y, "xmax": -math.e * along_y,
                  "ymin": along_x / 2, "ymax": -math.exp(0.5) * along_x / 2}
        for settings, ranks in ((EXPLICIT, 1), ({**IMEX, **HANGING, "time.max_step": 0.005}, 3)):
            results = self.solve(SLAB, settings, ranks=ranks)
            summary = results.summary
            self.assertLess(summary["errors"]["scalars"]["T"], 1e-5)
            self.assertNotIn("velocity_l2", summary["errors"])
            for name, flux in fluxes.items():
                self.assert_near(summary["scalars"]["T"]["fluxes"][name],
                                 0.3 * flux * math.cos(0.3), 2e-4)
        self.assert_near(summary["scalars"]["T"]["mean"], along_x * along_y * math.cos(0.3), 1e-5)
        self.assert_near(summary["scalars"]["T"]["max"], math.exp(1.5) * math.cos(0.3), 1e-5)
        self.assert_near(summary["probes"]["a"]["scalars"]["T"],
                         math.exp(0.65) * math.cos(0.3), 1e-5)
        self.assert_near(results.table("probes.csv")["T_a"][-1],
                         math.exp(0.65) * math.cos(0.3), 1e-5)
        self.assert_near(results.table("lines/across.csv")["T"][2],
                         math.exp(0.75) * math.cos(0.3), 1e-5)

    def test_the_conditions_are_of_second_order_at_degree_1(self):
        self.assert_order(1.8, SLAB, {"mesh.degree": 1}, start=1)

    def test_conduction_between_cylinders(self):
        summary = self.solve(RING, {"mesh.degree": 4, "mesh.refine": 1}).summary
        self.assertEqual((summary["reason"], summary["scheme"]), ("steady", "imex"))
        self.assertLess(summary["errors"]["scalars"]["T"], 2e-5)
        self.assert_near(summary["scalars"]["T"]["fluxes"]["outer"], math.pi, 1e-4)

    @long_only
    def test_conduction_between_cylinders_at_degree_1(self):
        for dimensions in (2, 3):
            self.assert_order(1.8, RING, {"mesh.dimensions": dimensions}, start=1)

    def test_a_heated_pipe(self):
        self.write("pipe.msh", msh_writer.Writer("4.1").write(msh_writer.pipe(1)))
        self.assertLess(self.error(PIPE, {"mesh.degree": 4}, IMEX), 2e-3)

    @long_only
    def test_a_heated_pipe_at_degree_1(self):
        self.write("pipe.msh", msh_writer.Writer("4.1").write(msh_writer.pipe(1)))
        self.assert_order(1.7, PIPE, start=2)

    def test_water_rises_along_a_warm_wall(self):
        summary = self.solve(SLOT).summary
        self.assertEqual(summary["reason"], "steady")
        self.assert_near(summary["probes"]["a"]["velocity"][2],
                         9.81 * 2.1e-4 * 0.004**2 / 1e-6 / 64, 1e-4)
        self.assert_near(summary["scalars"]["T"]["fluxes"]["ymax"], 1.4e-7 * 2 * 0.004, 1e-4)

    def test_a_change_of_scheme_keeps_the_accuracy(self):
        results = self.solve(WAVE, {
            "mesh.degree": 4, "initial.velocity": "[0, 0]",
            "fluid": "{viscosity: 0, force: [100, 0]}",
            "constants.D": 0.05, "time.end": 0.2, "time.max_step": 5e-4,
            "exact.scalars.c": "sin(k*(x - 50*t^2))*cos(k*y)*exp(-2*k^2*D*t)",
            "mesh.box.cells": "[16, 16]"})
        self.assertIn("explicit-star after step", results.process.stdout)
        self.assertLess(results.summary["errors"]["scalars"]["c"], 5e-3 * 0.5 * math.exp(-0.79))

    def test_the_automatic_step_follows_a_wave_of_buoyancy(self):
        for scheme in (EXPLICIT, IMEX):
            self.assertLess(self.error(LAYERS, scheme), 0.01 * 0.5e-4)

    def test_the_automatic_step_follows_slow_cooling(self):
        """At a small Biot number the fluid cools like one lump."""
        cooling = {"scalars.T": "{diffusivity: 100, initial: 1}", "exact": "null", "time.end": 50,
                   "boundaries": "{default: {type: wall}}",
                   "boundaries.default.scalars": "{T: {transfer: 0.01, ambient: 0}}",
                   "mesh.degree": 2}
        summary = self.solve(SLAB, cooling).summary
        self.assert_near(summary["scalars"]["T"]["mean"], math.exp(-2), 2e-3)
        self.assertLess(summary["steps"], 2000)


class Conservation(ScalarTest):
    def assert_balanced(self, results):
        table = results.table("scalars.csv")
        times, columns = table["time"], [name for name in table if name.startswith("flux_T_")]
        leaving = [integral(times, table[name]) for name in columns]
        gain = 2 * (table["mean_T"][-1] - table["mean_T"][0])
        self.assertEqual(len(columns), 4)
        self.assertAlmostEqual(gain + sum(leaving), (times[-1] - times[0]) / 2,
                               delta=1e-4 * sum(map(abs, leaving)))

    def test_fluxes_and_sources_make_the_change_of_the_total(self):
        adapting = {"adapt": "{every: 10, max_refine: 1}"}
        for settings, ranks in (({}, 1), ({**adapting, "mesh.degree": 2, **IMEX}, 2)):
            self.assert_balanced(self.solve(CHANNEL, settings, ranks=ranks))

    def test_a_chimney_carries_off_its_heat(self):
        summary = self.solve(CHIMNEY).summary
        fluxes, draught = summary["scalars"]["T"]["fluxes"], summary["fluxes"]["ymax"]
        self.assertEqual((summary["reason"], summary["warnings"]), ("steady", []))
        self.assertGreater(draught, 0.1)
        self.assert_near(fluxes["ymin"], -20 * draught, 1e-6)
        self.assert_near(fluxes["ymax"] - 20 * draught, 12 * 0.02, 1e-3)

    def test_a_constant_added_to_every_temperature_changes_nothing(self):
        for settings in ({"time.step": "auto"},
                         {"time.step": "auto", "mesh.degree": 2, **IMEX, **HANGING}):
            cold, warm = (self.solve(CHANNEL, settings, {"constants.T0": level}).summary
                          for level in (0, 300))
            self.assert_near(warm["kinetic_energy"], cold["kinetic_energy"], 1e-9)
            self.assert_near(warm["probes"]["a"]["scalars"]["T"] - 300,
                             cold["probes"]["a"]["scalars"]["T"], 1e-9)
            for name, flux in cold["scalars"]["T"]["fluxes"].items():
                self.assert_near(warm["scalars"]["T"]["fluxes"][name] - 300 * warm["fluxes"][name],
                                 flux, 1e-8)

    def test_a_bounded_dye_keeps_its_bounds_and_its_total(self):
        for settings, ranks in (({"adapt": "{every: 5, max_refine: 1}"}, 1),
                                ({"mesh.degree": 4, "mesh.box.cells": "[4, 4]", **HANGING, **IMEX,
                                  "scalars.dye.diffusivity": 1e-5}, 2)):
            results = self.solve(DYE, settings, ranks=ranks)
            table, cut = results.table("scalars.csv"), results.table("lines/cut.csv")["dye"]
            self.assertGreaterEqual(min(table["min_dye"] + cut), 0)
            self.assertLessEqual(max(table["max_dye"] + cut), 1)
            self.assertGreater(table["max_dye"][-1], 0.9)
            self.assert_near(results.summary["scalars"]["dye"]["mean"], table["mean_dye"][0], 1e-9)

    def test_an_unbounded_dye_is_warned_of(self):
        warnings = self.solve(DYE, {"scalars.dye.bounded": "false"}).summary["warnings"]
        self.assertIn("bounded: true", "".join(warnings))

    def test_a_singular_corner_does_not_amplify_a_scalar(self):
        loose = {"scalars.dye.bounded": "false", "fluid.viscosity": 1e-3, "time.end": 12}
        for degree, cells, buoyancy in ((1, 16, 0), (2, 8, 0.3), (4, 4, 0)):
            summary = self.solve(DYE, loose, {"mesh.degree": degree, "mesh.box.cells": [cells] * 2,
                                              "scalars.dye.buoyancy": [0, buoyancy]}).summary
            self.assertLess(summary["scalars"]["dye"]["max"] - summary["scalars"]["dye"]["min"], 2)


class Rest(ScalarTest):
    """The layers would make a free fall of a speed near 1."""

    def speed(self, case, *settings):
        still = {"boundaries": "{default: {type: wall}}", "exact": "null", "time.steady": "null"}
        return math.sqrt(2 * max(self.solve(case, still, *settings).history["kinetic_energy"]))

    def test_even_layers_in_a_box_stay_at_rest_without_any_diffusion(self):
        self.assertLess(self.speed(LAYERS, HANGING, {"constants.a": 0, "time.end": 30}), 1e-10)

    def test_layers_in_a_curved_tank_stay_at_rest_to_the_order_of_the_element(self):
        tank = {"scalars.T": "{diffusivity: 0, buoyancy: [0, 1], initial: tanh(y - 0.4)}",
                "fluid.viscosity": 1e-3, "time.end": 10}
        for degree, start, order, most in ((1, 3, 1.9, 5e-4), (4, 1, 4, 1e-5)):
            coarse, fine = (self.speed(RING, tank, {"mesh.degree": degree, "mesh.refine": level})
                            for level in (start, start + 1))
            self.assertGreater(math.log2(coarse / fine), order)
            self.assertLess(fine, most)


class Restarts(ScalarTest):
    def restart(self, case, settings, **options):
        return self.run_case(case, "--restart", settings=settings, **options).summary

    def test_a_restart_changes_nothing(self):
        for scheme in (EXPLICIT, IMEX):
            settings = {"time.step": 0.002, "time.end": 0.2, "checkpoint.keep": 1, **scheme,
                        "scalars.T.bounded": "true", "adapt": "{every: 7, max_refine: 1}"}
            whole = self.solve(CHANNEL, settings).summary
            self.solve(CHANNEL, settings, {"time.end": 0.1})
            continued = self.restart(CHANNEL, settings)
            self.assert_near(continued["scalars"]["T"]["mean"], whole["scalars"]["T"]["mean"],
                             1e-11)
            self.assert_near(continued["kinetic_energy"], whole["kinetic_energy"], 1e-11)

    def test_layers_that_a_restart_adds_stay_at_rest(self):
        still = {"exact": "null", "checkpoint.keep": 1, "time.end": 1, "constants.a": 0}
        self.solve(LAYERS, still, {"scalars": "null", "constants": "null"})
        self.assertLess(self.restart(LAYERS, {**still, "time.end": 2})["kinetic_energy"], 1e-10)

    def test_a_restart_adds_a_scalar_and_changes_the_degree(self):
        self.solve(WAVE, {"scalars": "null", "exact": "null", "constants": "null",
                          "time.end": 0.125, "checkpoint.keep": 1})
        summary = self.restart(WAVE, {"mesh.degree": 4, "time.max_step": 0.002})
        self.assertLess(summary["errors"]["scalars"]["c"], 1e-4)


class Outputs(ScalarTest):
    def test_sixteen_scalars_reach_the_field_files_with_an_empty_rank(self):
        many = ", ".join(f"c{i}: {{diffusivity: 0.1, initial: {i}, source: 2}}" for i in range(16))
        results = self.solve(DYE, {"scalars": f"{{{many}}}", "output.format": "vtu",
                                   "time.end": 0.1,
                                   "mesh": "{box: {cells: [4, 2]}, block: 2}",
                                   "boundaries.default.scalars": "{c3: {value: 3 + 2*t}}"},
                             ranks=3)
        arrays = vtu_reader.read_last(results.folder / "fields.pvd")
        for i in range(16):
            self.assertLess(abs(arrays[f"c{i}"] - i - 0.2).max(), 1e-5)

    def test_the_mesh_adapts_to_a_scalar_in_a_uniform_flow(self):
        blob = "1e-6*exp(-200*((x - t - 0.3)^2 + (y - t/2 - 0.3)^2))"
        settings = {"scalars.c": f"{{diffusivity: 0, initial: {blob}}}", "exact.scalars.c": blob,
                    "mesh.degree": 2, "mesh.block": 1}
        summary = self.solve(WAVE, settings, {"adapt": "{every: 5}"}).summary
        self.assertLess(summary["cells"], 32**2 / 2)
        self.assertLess(summary["errors"]["scalars"]["c"], self.error(WAVE, settings) / 10)


class Mistakes(ScalarTest):
    def assert_refused(self, case, settings, *words, status=BAD_INPUT, **options):
        message = self.solve(case, settings, status=status, **options).process.stderr
        for word in words:
            self.assertEqual(message.count(word), 1, message)

    def test_an_inlet_needs_a_value(self):
        self.assert_refused(CHANNEL, {"boundaries.xmin.scalars": "null"},
                            "boundaries.xmin", "{T: {value: NUMBER}}", ranks=2)
        self.assert_refused(CHANNEL, {"boundaries.xmin": "{type: outflow, pressure: 3}"},
                            "boundaries.xmin", "{ambient: NUMBER}")

    def test_all_mistakes_are_listed(self):
        self.assert_refused(
            CHANNEL,
            {"scalars.pressure": "{diffusivity: 1}", "scalars.a<b": "{diffusivity: 1}",
             "scalars.c": "{diffusivity: -1}", "scalars.d": "{initial: 1}", "time.order": 1,
             "boundaries.ymin.scalars": "{T: {value: 1, flux: 1}, S: {value: 1}}",
             "boundaries.ymax.scalars": "{T: {ambient: 1}}"},
            "name 'pressure'", "starts with a letter", "scalars.c.diffusivity",
            "scalars.d.diffusivity", "of order 1", "give one of", "unknown scalar", "T.transfer")

    def test_a_step_too_long_for_the_scalar_alone_diverges(self):
        self.assert_refused(WAVE, {"constants.D": 0.3, "time.step": 0.01, "time.end": 1},
                            "the scalar c diverged", status=DIVERGED)


if __name__ == "__main__":
    unittest.main()
