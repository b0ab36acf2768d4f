"""Meshes that run as they come: their solvers, their patches, and what the report says of them."""

import cmath
import json
import math
import re
import unittest

import sector_meshes
from msh_writer import Mesh, Writer
from program import BAD_INPUT, ProgramTest, long_only

CASE = """
mesh: {file: test.msh}
fluid: {viscosity: 0.01}
initial: {velocity: ["1 + y*z", "sin(3*x)*z", "x*y"]}
boundaries:
  inlet: {type: velocity, velocity: ["1 + y", 0, 0]}
  outlet: {type: outflow}
  default: {type: wall}
time: {end: 0.003, step: 0.001, scheme: explicit-star}
pressure: {tolerance: 1e-11}
monitors: {probes: {a: [0.4, 0.3, 0.1], b: [0.9, 0.12, 0.2]}, forces: [inlet]}
output: {format: none}
checkpoint: {keep: 1}
"""


def pipe(count, length=4):
    """An O-grid along x, with so many cells along the edges of its five patches. Its core is of
    graded boxes."""
    mesh = Mesh().add_block((length, count, count),
                            lambda x, y, z: (x * (1 + x) / 2, 0.4 * y - 0.2, 0.4 * z - 0.2),
                            ["inlet", "outlet"])
    for quarter in range(4):
        def place(x, y, z):
            inner = complex(0.2, 0.4 * z - 0.2)
            outer = cmath.rect(0.5, (z - 0.5) * math.pi / 2)
            point = (inner + y * (y + 3) / 4 * (outer - inner)) * 1j**quarter
            return x * (1 + x) / 2, point.real, point.imag
        mesh.add_block((length, count, count), place, ["inlet", "outlet", None, "wall"])
    return mesh


def bent(counts, depth=1.0, shear=0.0):
    def place(x, y, z):
        wave = 0.05 * math.sin(math.pi * x) * math.sin(2 * math.pi * y)
        return x + wave + shear * y, y + wave * z, depth * z
    return Mesh().add_block(counts, place, ["inlet", "outlet"])


def block_of(results):
    return int(re.search(r"leaves of block (\d+)", results.process.stdout)[1])


class Unrefined(ProgramTest):
    def write_mesh(self, mesh):
        self.write("test.msh", Writer("4.1").write(mesh))

    def run_with(self, settings, *arguments, case=CASE, **options):
        output = f"out-{len(list(self.folder.iterdir()))}"
        return self.run_case(case, *arguments, settings=settings, output=output, **options)

    def assert_same_flow(self, found, expected, tolerance=1e-7):
        for key in "cells", "nodes":
            self.assertEqual(found.summary[key], expected.summary[key])
        for name in "probes.csv", "forces.csv", "fluxes.csv":
            table = found.table(name)
            for column, values in expected.table(name).items():
                self.assertLess(math.dist(table[column], values),
                                tolerance * max(1, *map(abs, values)), column)


class Solvers(Unrefined):
    def check_cycle(self, mesh, most_iterations, *options, settings=None, ranks=(1, 3)):
        """Against a factorisation. Odd counts of cells keep them from being merged."""
        self.write_mesh(mesh.scrambled(3))
        settings = {"time.end": 0.001, "initial.pressure": "1 - x",  # else solved only to 1e-4
                    "monitors.probes": "{a: [0.4, 0.3, 0.01]}", **(settings or {})}
        direct = self.run_with(settings, "--", "-pressure_mg_coarse_pc_type", "cholesky",
                               "-pressure_mg_coarse_pc_factor_mat_ordering_type", "nd")
        self.assertLessEqual(direct.summary["pressure_iterations"], 3)
        for count in ranks:
            results = self.run_with(settings, "--", "-pressure_ksp_view", *options, ranks=count)
            self.assertIn("Gauss-Seidel on", results.process.stdout)
            self.assertLessEqual(results.summary["pressure_iterations"], most_iterations)
            self.assert_same_flow(results, direct)

    def test_the_algebraic_cycle_gains_a_factor_of_four(self):
        self.check_cycle(bent((13, 13, 13)), 18)

    @long_only
    def test_it_does_so_on_thin_cells_and_in_a_closed_volume(self):
        self.check_cycle(bent((15, 15, 15), depth=0.02), 18, settings={
            "boundaries": "{default: {type: wall}}", "time.step": 1e-5, "time.end": 1e-5})

    @long_only
    def test_gamg_can_make_its_levels(self):
        self.check_cycle(bent((15, 15, 15)), 25, "-pressure_mg_coarse_coarsener_pc_type", "gamg")

    def test_light_cycles_on_skewed_elements_keep_the_tolerance(self):
        self.write_mesh(bent((3, 3, 1), depth=0.3, shear=1.2))
        settings = {"mesh.degree": 4, "time.step": 2e-4, "time.end": 0.03,
                    "monitors.probes": "{a: [1.1, 0.5, 0.15]}"}
        tight, usual = (self.run_with({**settings, "pressure.tolerance": tolerance}).summary
                        for tolerance in (1e-8, "auto"))
        self.assertLess(usual["pressure_iterations"], 2)
        self.assertAlmostEqual(usual["kinetic_energy"] / tight["kinetic_energy"], 1, delta=1e-5)
        velocities = (each["probes"]["a"]["velocity"] for each in (tight, usual))
        self.assertLess(math.dist(*velocities), 1e-4)


class Patches(Unrefined):
    def test_the_flow_is_that_of_the_single_cells(self):
        self.write_mesh(pipe(4).scrambled(1))
        merged = self.run_with({"mesh.block": 4}, ranks=3)
        single = self.run_with({"mesh.block": 1})
        self.assertIn("in 5 leaves of block 4", merged.process.stdout)
        self.assert_same_flow(merged, single)
        self.assertEqual(*(each.summary["limiting_cell"]["element"] for each in (merged, single)))

    def test_so_it_is_in_a_2d_sector_of_degree_2_with_shapes(self):
        self.write("test.msh", sector_meshes.write(sector_meshes.ring(4, 8, 4), 4))
        circle = {"centre": [0, 0], "axis": [0, 0, 1], "radius": 1}
        case = json.dumps({
            "mesh": {"file": "test.msh", "dimensions": 2, "degree": 2,
                     "shapes": [{"boundary": "inner", "cylinder": circle}]},
            "fluid": {"viscosity": 0.01}, "initial": {"velocity": ["-x^2*y^3", "x^3*y^2"]},
            "boundaries": {"default": {"type": "wall"}}, "pressure": {"tolerance": 1e-11},
            "time": {"end": 0.003, "step": 0.001}, "output": {"format": "none"},
            "monitors": {"probes": {"a": [1.3, 0.4]}, "forces": ["inner"]}})
        runs = [self.run_with({"mesh.block": block}, case=case) for block in (4, 1)]
        self.assertEqual(block_of(runs[0]), 4)
        self.assert_same_flow(*runs)

    def test_cubes_stop_where_a_patch_is_odd(self):
        self.write_mesh(pipe(4, length=6).scrambled(2))
        refusal = self.octaflow("check", self.write("test.yaml", CASE), "--set", "mesh.block=4",
                                status=BAD_INPUT)
        self.assertIn("the largest that does is 2", refusal.stderr)

    def test_a_large_file_is_merged_unasked_and_restarts_so(self):
        self.write_mesh(pipe(4, length=8))
        whole = self.run_with({})
        self.run_case(CASE, settings={"time.end": 0.002})
        restarted = self.run_case(CASE, "--restart")
        self.assertEqual((block_of(whole), block_of(restarted)), (2, 2))
        self.assertEqual(restarted.summary["kinetic_energy"], whole.summary["kinetic_energy"])


class Report(Unrefined):
    def test_the_limiting_cell_is_named(self):
        """Of nine cells along x, the fourth is the shortest, and the last is nearly as short."""
        planes = [0, 1, 2, 3, 3.25, 4, 5, 6, 7, 7.3]
        self.write_mesh(Mesh().add_block((9, 1, 1), lambda x, y, z: (planes[round(9 * x)], y, z),
                                         ["inlet", "outlet"]))
        stream = {"type": "velocity", "velocity": [1, 0, 0]}
        for cause, viscosity, outlet, ranks, element, centre, thickness in (
                ("convection", 1e-4, stream, 3, 4, 3.125, 0.25),
                ("outflow", 1e-4, {"type": "outflow"}, 1, 9, 7.15, 0.3),
                ("viscosity", 10, stream, 1, 9, 7.15, 0.3)):
            results = self.run_with({}, ranks=ranks, case=json.dumps({
                "mesh": {"file": "test.msh"}, "fluid": {"viscosity": viscosity},
                "initial": {"velocity": [1, 0, 0]}, "output": {"format": "none"},
                "boundaries": {"inlet": stream, "outlet": outlet, "default": {"type": "slip"}},
                "time": {"end": 1e-4, "scheme": "explicit-star"}}))
            cell = results.summary["limiting_cell"]
            self.assertEqual((cell["cause"], cell["element"]), (cause, 2 + element))  # two faces
            self.assertLess(math.dist([*cell["centre"], cell["thickness"]],
                                      [centre, 0.5, 0.5, thickness]), 1e-12)
            line = f"{cause} limits the step in the cell at ({centre}, 0.5, 0.5), {thickness} thick"
            self.assertEqual(results.process.stdout.count(line), 2)

    def advice(self, *settings):
        options = [word for setting in settings for word in ("--set", setting)]
        return self.octaflow("check", self.write("test.yaml", CASE), *options).stdout

    def test_check_advises_on_the_degree_and_the_refinement(self):
        self.write_mesh(pipe(2, length=2))
        text = self.advice()  # 40 cells: 16 intervals along each reach 32³, and 8 do not
        self.assertIn("`mesh.degree: 4` with `mesh.refine: 2` has about 4096 times as many", text)
        self.assertIn("'wall' is made of flat facets", text)
        self.assertIn("`mesh.degree: 4` with `mesh.refine: 0` has as many nodes",
                      self.advice("mesh.refine=2", "adapt.every=10"))
        round_wall = ("mesh.shapes=[{boundary: wall, "
                      "cylinder: {centre: [0, 0, 0], axis: [1, 0, 0], radius: 0.5}}]")
        self.assertNotIn("Advice", self.advice("mesh.degree=4", round_wall, "time.scheme=auto"))


if __name__ == "__main__":
    unittest.main()
