"""`octaflow run` and `octaflow check`: results, endings, and care for the output folder."""

import json
import math
import os
import pty
import re
import subprocess
import unittest

from program import BAD_INPUT, DIVERGED, ProgramTest, Results, command_line
from small_cases import CAVITY, SHEAR, annulus_mesh


class Running(ProgramTest):
    def test_the_results_are_as_documented(self):
        results = self.run_case(CAVITY, settings={"output.interval": 0.05}, ranks=2)
        summary, history = results.summary, results.history
        cells = 8**3 + 7 * (4 * 2 * 8)
        self.assertEqual(list(history), "step time dt cells kinetic_energy enstrophy divergence "
                                        "cfl pressure_iterations".split())
        self.assertEqual(history["step"], list(range(1, 21)))
        self.assertEqual(set(history["dt"]), {0.01})
        self.assertEqual(set(history["cells"]), {cells})
        self.assertEqual([time for time, _ in results.snapshots], [0, 0.05, 0.1, 0.15, 0.2])
        self.assertEqual([summary[key] for key in "status steps time cells ranks".split()],
                         ["finished", 20, 0.2, cells, 2])
        self.assertAlmostEqual(summary["kinetic_energy"], history["kinetic_energy"][-1], 13)
        self.assertAlmostEqual(summary["pressure_iterations"],
                               sum(history["pressure_iterations"]) / 20, 12)
        seconds = summary["seconds"]
        self.assertLessEqual({"setup", "momentum", "pressure", "adapt", "output"}, set(seconds))
        self.assertAlmostEqual(sum(seconds.values()), 2 * seconds["total"], 9)
        self.assertGreater(summary["peak_memory_bytes"], 2e6)
        self.assertEqual(results.process.stdout.count("Finished"), 1)

        again = self.run_case(results.folder / "case.yaml", output="again", ranks=2)
        self.assertEqual(again.history, history)
        self.assertEqual(len(again.snapshots), 5)

    def test_the_energy_is_the_same_on_any_ranks_and_with_an_empty_one(self):
        two_leaves = {"mesh": "{box: {max: [2, 1, 1], cells: [8, 4, 4]}, block: 4}"}
        for settings, counts in ({}, (1, 2, 3, 4)), (two_leaves, (1, 4)):
            energies = [self.run_case(CAVITY, "--overwrite", settings=settings, ranks=ranks)
                        .summary["kinetic_energy"] for ranks in counts]
            self.assertLess(max(energies) / min(energies) - 1, 1e-8)

    def test_errors_are_measured_against_the_exact_solution(self):
        shifted = self.run_case(SHEAR + "exact: {velocity: [y + 0.5, 0, 0], pressure: 0}\n")
        self.assertAlmostEqual(shifted.summary["errors"]["velocity_l2"], 0.5 * math.sqrt(2), 8)
        self.assertLess(shifted.summary["errors"]["pressure_l2"], 1e-8)
        self.assertIn("velocity L2 7.0711e-01", shifted.process.stdout)

    def test_a_steady_flow_finishes_early_and_stays_finished(self):
        settings = {"initial": "null", "time": "{end: 1000, steady: 1e-5}",
                    "exact.velocity": "[y, 0, 0]"}
        results = self.run_case(SHEAR, settings=settings)
        summary = results.summary
        self.assertEqual((summary["status"], summary["reason"]), ("finished", "steady"))
        self.assertLess(summary["time"], 100)
        self.assertLess(summary["errors"]["velocity_l2"], 1e-4)
        self.assertAlmostEqual(results.snapshots[-1][0], summary["time"], 12)
        again = self.run_case(SHEAR, "--restart", settings=settings).summary
        self.assertEqual(again["steps"], summary["steps"])
        stricter = self.run_case(SHEAR, "--restart", settings={**settings, "time.steady": 1e-6})
        self.assertGreater(stricter.summary["steps"], summary["steps"])

    def test_a_fixed_step_that_passes_over_the_driving_data_gets_one_warning(self):
        settings = {"fluid.force": "[sin(200*pi*t), sin(200*pi*t), 0]"}
        errors = self.run_case(SHEAR, settings=settings, ranks=2).process.stderr
        self.assertEqual(errors.count("warning"), 1)
        self.assertRegex(errors, r"fluid.force.*has a peak.*time.step")

    def test_a_blow_up_is_foretold_and_stopped_and_keeps_what_was_written(self):
        settings = {"time": "{end: 1000, step: 0.5}", "output.interval": 0.5}
        results = self.run_case(CAVITY, settings=settings, ranks=2, status=DIVERGED)
        errors = results.process.stderr
        self.assertRegex(errors, "warning: time.step 0.5 is above the stable step")
        self.assertEqual(errors.count("error:"), 1)
        self.assertRegex(errors, r"error: .* t = .*\(.*,.*,.*\)(?s:.*)time\.step")
        text = (results.folder / "summary.json").read_text()
        summary = json.loads(text, parse_constant=self.fail)
        self.assertEqual(summary["status"], "diverged")
        self.assertLess(summary["steps"], 15)
        rows = results.history["kinetic_energy"]
        self.assertTrue(rows and all(map(math.isfinite, rows)))
        self.assertEqual(len(results.snapshots), len(rows) + 1)
        self.assertEqual(results.checkpoints, [])

    def test_a_mistake_is_told_once_with_its_place_and_leaves_no_folder(self):
        for old, new, expected in [
            ("  default: {type: wall}\n", "", r"test.yaml:\d+: boundaries.*xmin"),
            ("forces: [ymax]", "forces: [lid]", r"test.yaml:14: monitors.forces.*lid.*zmax"),
            ("[1, 0, 0]", "[0, -1, 0]", r"test.yaml:\d+: boundaries.*flux"),
            ("viscosity", "viscocity", r"test.yaml:5: fluid.viscocity"),
        ]:
            with self.subTest(new):
                results = self.run_case(CAVITY.replace(old, new), ranks=2, status=BAD_INPUT)
                self.assertRegex(results.process.stderr, expected)
                self.assertEqual(results.process.stderr.count("error:"), 1)
                self.assertFalse(results.folder.exists())

    def test_overwrite_removes_results_and_nothing_else(self):
        own = ["notes.txt", "case.yaml", "fields/mine.vtu", "lines/measured.csv",
               "checkpoints/best.h5", "catalyst/script.py"]
        for name in own:
            self.write(f"out/{name}", "mine\n")
        results = self.run_case(CAVITY)
        self.write("out/catalyst/slice_000010.png", "old")
        before = results.contents()
        self.assertIn("--overwrite", self.run_case(CAVITY, status=BAD_INPUT).process.stderr)
        self.run_case(CAVITY, "--overwrite", settings={"monitors.probes.far": "[9, 9, 9]"},
                      status=BAD_INPUT)
        self.assertEqual(results.contents(), before)

        after = self.run_case(SHEAR, "--overwrite", settings={"output.format": "none"}).contents()
        self.assertEqual({name for name in after if after[name] == b"mine\n"}, set(own))
        self.assertEqual(set(after) - set(own),
                         {"case-as-run.yaml", "history.csv", "fluxes.csv", "summary.json"})
        refusal = self.run_case(SHEAR, "--restart", status=BAD_INPUT)
        self.assertIn("no checkpoint", refusal.process.stderr)

    def test_progress_is_redrawn_on_a_terminal_and_is_plain_in_a_log(self):
        case = self.write("long.yaml", CAVITY)
        command = command_line(["run", case, "--overwrite", "--set", "time.end=1e6",
                                "--set", "output.interval=null"], ranks=2)
        for make_ends, redraws in (os.pipe, False), (pty.openpty, True):
            reader, writer = make_ends()
            with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=writer,
                                  stderr=writer) as process, open(reader, "rb", 0) as stream:
                os.close(writer)
                text = b""
                while not re.search(rb"left.", text, re.DOTALL):
                    text += stream.read(4096) or self.fail(text)
                (self.folder / "long.out/STOP").touch()
                process.wait(timeout=120)
            self.assertRegex(text, rb"0%  step \d+  t .* left" + (rb"\x1b" if redraws else b"\n"))
            self.assertEqual(Results(self.folder / "long.out").summary["status"], "stopped")


class Checking(ProgramTest):
    def check(self, *arguments, **options):
        return self.octaflow("check", self.write("test.yaml", CAVITY), *arguments, **options)

    def test_check_tells_what_to_expect_and_writes_nothing(self):
        process = self.check()
        for expected in "960 cells", "ymax +velocity +area 1\n", "about 20 steps", r"\d+ MB":
            self.assertRegex(process.stdout, expected)
        self.assertNotIn("imex", process.stdout)
        self.assertEqual(process.stderr, "")
        self.assertEqual(os.listdir(self.folder), ["test.yaml"])

    def test_imex_is_advised_where_viscosity_sets_the_step(self):
        process = self.check("--set", "fluid.viscosity=1", "--set", "time.step=auto",
                             "--set", "time.scheme=explicit-star")
        self.assertIn("time.scheme: imex", process.stdout)

    def test_the_automatic_scheme_is_named_with_its_reason(self):
        for viscosity, expected in (1, "imex.*viscosity limits"), (1e-3, "explicit-star.*cost"):
            process = self.check("--set", f"fluid.viscosity={viscosity}", "--set", "time={end: 9}")
            self.assertRegex(process.stdout, "(?s)Scheme +" + expected)
            self.assertNotIn("Advice", process.stdout)

    def test_a_run_too_large_is_refused_with_the_estimate(self):
        capped = ["prlimit", "--as=4000000000"]
        for settings, expected in [
            ("mesh.refine=6", r"134,217,728 cells need about [\d.]+ GB of memory, but"),
            ("mesh.regions[0].refine=6", r"[\d,]+ cells need about [\d.]+ GB of memory, but"),
            ("mesh.refine=10", r"549,755,813,888 cells need about [\d.]+ [TP]B"),
        ]:
            with self.subTest(settings):
                process = self.check("--set", settings, "--set", "mesh.block=4", prefix=capped,
                                     status=BAD_INPUT)
                self.assertRegex(process.stderr, r"test.yaml:\d+: mesh.*" + expected)

    def test_what_every_rank_holds_is_checked_before_it_is_built_or_loaded(self):
        self.write("ring.msh", annulus_mesh(sectors=20000))
        for limit, setting, expected in [
            (500, "mesh={box: {cells: [151, 151, 151]}}", "all 3,442,951 cells.*power of two"),
            (55, "mesh={file: ring.msh}", "mesh.*all 20,000 cells.*mesh.refine"),
            (200, "catalyst.scripts=[absent.py]", "catalyst.*loads ParaView"),
        ]:
            process = self.check("--set", setting, prefix=["prlimit", f"--data={limit}000000"],
                                 status=BAD_INPUT)
            self.assertRegex(process.stderr, expected)
            self.assertIn(f"can have only {limit} MB", process.stderr)

    def test_the_implicit_solves_need_an_index_for_each_component(self):
        if "32-bit" not in self.octaflow("--version").stdout:
            self.skipTest("this PETSc has 64-bit indices")
        for cells, scheme, expected in [
            ("1024, 1024, 768", "imex", "more unknowns than the 32-bit"),
            ("1024, 1024, 768", "implicit", "more unknowns than the 32-bit"),
            ("1024, 1024, 768", "explicit-star", "a rank can index only"),
            ("512, 512, 512", "implicit", "matrix has more terms than the 32-bit"),
            ("512, 512, 512", "imex", "this job can have only"),
        ]:
            process = self.check("--set", f"mesh={{box: {{cells: [{cells}]}}}}",
                                 "--set", f"time.scheme={scheme}", status=BAD_INPUT,
                                 prefix=["prlimit", "--data=1000000000"])
            self.assertIn(expected, process.stderr)


if __name__ == "__main__":
    unittest.main()
