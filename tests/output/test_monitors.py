"""Probes, lines, forces and fluxes, users' names in their files, and the plots of them."""

import math
import subprocess
import sys
import unittest

from program import BAD_INPUT, SOURCE, ProgramTest
from small_cases import CAVITY, POLYNOMIAL, SHEAR, TURNING, annulus_mesh


def on_circle(radius, degrees, z):
    return [radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees)), z]


class Monitors(ProgramTest):
    def assert_close(self, found, expected, tolerance):
        self.assertEqual(len(found), len(expected))
        self.assertLess(math.dist(found, expected), tolerance, f"{found} is not {expected}")

    def probes_on_each_rank_count(self, case, points):
        """Checks that they agree, and returns the velocities."""
        readings = []
        for ranks in 1, 2, 3:
            results = self.run_case(case, "--overwrite", ranks=ranks,
                                    settings={"monitors.probes": points})
            probes = results.summary["probes"]
            readings.append([value for probe in probes.values()
                             for value in (*probe["velocity"], probe["pressure"])])
            last_row = [column[-1] for column in results.table("probes.csv").values()]
            self.assert_close(last_row[2:], readings[-1], 1e-12)
            self.assert_close(readings[-1], readings[0], 1e-8)
        return {name: probe["velocity"] for name, probe in probes.items()}

    def test_lines_and_probes_read_the_polynomial_of_their_cell(self):
        line = "{from: [0.1, 0, 0.03], to: [0.9, 1, 0.8], points: 23}"
        for degree in 2, 4, 8:
            results = self.run_case(POLYNOMIAL, "--overwrite", settings={
                "constants.p": degree, "monitors.lines.slant": line, "output.format": "none",
                "monitors.probes.inside": "[0.3, 0.9, 0.2]"})
            rows = results.table("lines/slant.csv")
            self.assert_close(rows["u"], [y**degree + z**2 for y, z in zip(rows["y"], rows["z"])],
                              1e-10)
            self.assertEqual(len(rows["u"]), 23)
            self.assert_close(results.summary["probes"]["inside"]["velocity"],
                              [0.9**degree + 0.04, 0, 0], 1e-10)

    def test_a_probe_lies_on_the_true_wall_at_degree_4(self):
        self.write("annulus.msh", annulus_mesh())
        points = {"wall": on_circle(2, 10, 0.3), "inside": on_circle(1.37, 100, 0.8)}
        probes = self.run_case(TURNING, settings={
            "mesh.degree": 4, "mesh.refine": 1, "time": "{end: 0}", "output.format": "none",
            "monitors.probes": points}).summary["probes"]
        for name, (x, y, _) in points.items():
            self.assert_close(probes[name]["velocity"], [-y, x, 0], 1e-5)

    def test_monitors_of_plane_couette_flow_have_the_exact_values(self):
        results = self.run_case(SHEAR + """\
monitors:
  probes: {inside: [0.3, 0.37, 0.1], hanging: [1.125, 0.125, 0.5], corner: [2, 1, 1]}
  lines: {across: {from: [0, 0, 0], to: [2, 1, 1], points: 31}}
output: {interval: 0.01}
""", ranks=3)
        summary = results.summary
        for name, height in ("inside", 0.37), ("hanging", 0.125), ("corner", 1):
            self.assert_close(summary["probes"][name]["velocity"], [height, 0, 0], 1e-9)
        line, heights = results.table("lines/across.csv"), [index / 30 for index in range(31)]
        self.assert_close(line["u"], heights, 1e-9)
        self.assert_close(line["distance"], [math.sqrt(6) * height for height in heights], 1e-12)
        self.assertEqual(set(line["time"]), {0.02})
        self.assertEqual(results.table("lines/history/across.csv")["step"],
                         [step for step in (0, 1, 2) for _ in heights])
        fluxes = {"xmin": -0.5, "xmax": 0.5, "ymin": 0, "ymax": 0, "zmin": 0, "zmax": 0}
        self.assert_close([summary["fluxes"][name] for name in fluxes], [*fluxes.values()], 1e-9)
        self.assert_close(results.table("fluxes.csv")["flux_xmax"], [0.5, 0.5], 1e-9)

    def test_the_fluid_holds_a_moving_plate_back(self):
        results = self.run_case(SHEAR, ranks=2, settings={"mesh.box.periodic": "[x, z]",
                                                          "monitors.forces": "[ymin, ymax]"})
        # The stress is 0.1, on an area of 2 around (1, 1, 0.5).
        load, table = results.summary["forces"]["ymax"], results.table("forces.csv")
        self.assert_close(load["force"] + load["torque"], [-0.2, 0, 0, 0, -0.1, 0.2], 1e-8)
        self.assert_close(table["force_x_ymin"] + table["torque_z_ymax"], [0.2] * 4, 1e-8)

    def test_fluxes_follow_a_velocity_that_changes(self):
        results = self.run_case(SHEAR, settings={"boundaries.default.velocity": "[y + t, 0, 0]"})
        self.assert_close(results.table("fluxes.csv")["flux_xmin"], [-0.51, -0.52], 1e-9)

    def test_probes_on_rank_borders_and_hanging_faces_read_the_same_on_any_ranks(self):
        # Wherever the ranks meet, some of these points lie on the border.
        points = {f"p{x}-{y}-{z}": [x / 4, y / 4, z / 4 + 0.03 * (x == 2)]
                  for x in range(5) for y in range(5) for z in range(4)}
        points["hanging"] = [0.5625, 0.75, 0.3125]
        velocities = self.probes_on_each_rank_count(CAVITY, points)
        self.assert_close(velocities["p2-4-2"], [1, 0, 0], 1e-12)

    def test_probes_are_found_again_when_the_mesh_adapts(self):
        results = self.run_case(SHEAR, ranks=2, settings={
            "mesh.regions": "null", "time": "{end: 0.2, step: 0.01}",
            "adapt": "{every: 2, max_refine: 1, indicator: y < 5 * t, tolerance: 0.5}",
            "monitors.probes": "{low: [0.3, 0.2, 0.6], high: [1.7, 0.9, 0.1]}"})
        self.assertGreater(len(set(results.history["cells"])), 1)
        probes = results.table("probes.csv")
        self.assert_close(probes["u_low"] + probes["u_high"], [0.2] * 20 + [0.9] * 20, 1e-7)

    def test_a_probe_on_a_curved_wall_is_taken_to_the_facets(self):
        self.write("annulus.msh", annulus_mesh())
        # Split once, each sector has two facets of 22.5 degrees.
        points = {"outer": on_circle(2, 11.25, 0.5), "inner": on_circle(1, 50, 0.3),
                  "node": on_circle(2, 90, 0.5)}
        velocities = self.probes_on_each_rank_count(TURNING.replace("refine: 2", "refine: 1"),
                                                    points)
        x, y, _ = on_circle(2 * math.cos(math.radians(11.25)), 11.25, 0.5)
        self.assert_close(velocities["outer"], [-y, x, 0], 1e-9)
        self.assert_close(velocities["node"], [-2, 0, 0], 1e-9)

    def test_a_line_passes_through_a_body_but_a_probe_in_it_is_refused(self):
        self.write("annulus.msh", annulus_mesh())
        line = {"monitors.lines.through": "{from: [-2, 0, 0.5], to: [2, 0, 0.5], points: 9}"}
        self.assertEqual(self.run_case(TURNING, settings=line).table("lines/through.csv")["x"],
                         [-2, -1.5, -1, 1, 1.5, 2])
        refusal = self.run_case(TURNING + "monitors:\n  probes: {body: [0.9, 0, 0.5]}\n",
                                "--overwrite", ranks=2, status=BAD_INPUT)
        self.assertIn("test.yaml:15: monitors.probes.body: the probe at (0.9, 0, 0.5) is outside",
                      refusal.process.stderr)

    def test_points_beside_a_box_are_refused(self):
        for settings in ({"monitors.probes.near": "[0.5, 1.001, 0.5]"},
                         {"monitors.lines.vertical.to": "[0.5, 1.001, 0.5]"}):
            refusal = self.run_case(CAVITY, settings=settings, status=BAD_INPUT)
            self.assertIn("(0.5, 1.001, 0.5) is outside the mesh", refusal.process.stderr)

    def test_odd_names_stay_text_in_files_and_plots(self):
        name = '=cmd|"ü", <b>&$\\x$'
        results = self.run_case(SHEAR + f"""\
monitors:
  probes: {{'{name}': [1, 0.5, 0.5]}}
  lines: {{'{name}': {{from: [0, 0, 0], to: [2, 1, 1]}}}}
  forces: ['{name}']
""", output="résultats & <more>", settings={
            "boundaries": f"{{'{name}': {{type: velocity, velocity: [1, 0, 0], where: y > 0.999}}, "
                          "default: {type: velocity, velocity: [y, 0, 0]}}"})
        for section in "probes", "forces", "fluxes":
            self.assertIn(name, results.summary[section])
        self.assertAlmostEqual(results.table("probes.csv")[f"u_{name}"][-1], 0.5, 9)
        file_name = "=cmd%7C%22ü%22, %3Cb%3E&$%5Cx$"
        self.assertEqual(len(results.table(f"lines/{file_name}.csv")["u"]), 101)

        script = [sys.executable, SOURCE / "src/cli/octaflow-plot"]
        subprocess.run([*script, results.folder], check=True, capture_output=True)
        pictures = {path.stem: path.read_bytes() for path in results.folder.glob("plots/*")}
        self.assertEqual(set(pictures),
                         {"history", "probes", "forces", "fluxes", f"line-{file_name}"})
        self.assertTrue(all(picture.startswith(b"\x89PNG") for picture in pictures.values()))
        refusal = subprocess.run([*script, self.folder], capture_output=True, text=True)
        self.assertEqual(refusal.returncode, BAD_INPUT)
        self.assertIn("no history.csv", refusal.stderr)


if __name__ == "__main__":
    unittest.main()
