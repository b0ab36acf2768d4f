"""summary.json lists the warnings, and is never that of a run before the last."""

import os
import unittest

from program import BAD_INPUT, DIVERGED, ProgramTest, kill
from small_cases import CAVITY, SHEAR, TURNING

NO_CHECKPOINT = {"output.format": "none"}
# The start needs a pressure solve, which one iteration cannot finish.
UNSOLVABLE = ["--set", "initial.velocity=[x*y, 0, 0]", "--", "-pressure_ksp_max_it", "1"]


class Warnings(ProgramTest):
    def test_a_quiet_run_has_an_empty_list(self):
        self.assertEqual(self.run_case(SHEAR).summary["warnings"], [])

    def test_the_list_is_what_was_printed_from_start_to_end(self):
        settings = {"mesh.regions": "null", "mesh.block": 8, "time.steady": 1e-9}
        results = self.run_case(CAVITY, "--", "-unheard_of", settings=settings, ranks=2)
        warnings = results.summary["warnings"]
        self.assertEqual(results.process.stderr, "".join(f"warning: {w}\n" for w in warnings))
        self.assertRegex("|".join(warnings), "fewer leaves.*not steady.*-unheard_of")

    def test_a_run_that_diverged_has_them_too(self):
        results = self.run_case(CAVITY, settings={"time": "{end: 1000, step: 0.5}"},
                                status=DIVERGED)
        self.assertIn("above the stable step", results.summary["warnings"][0])


class EarlierSummary(ProgramTest):
    def setUp(self):
        super().setUp()
        self.results = self.run_case(CAVITY, settings=NO_CHECKPOINT)
        self.before = self.results.contents()

    def check_set_aside(self):
        after = self.results.contents()
        self.assertNotIn("summary.json", after)
        after.pop(".lock", None)
        after["summary.json"] = after.pop("summary.earlier.json")
        self.assertEqual(after, self.before)

    def test_a_failed_set_up_leaves_no_summary_and_loses_nothing(self):
        self.run_case(CAVITY, "--overwrite", *UNSOLVABLE, status=DIVERGED, ranks=2)
        self.check_set_aside()
        for options in [], ["--restart"]:
            self.run_case(CAVITY, *options, status=BAD_INPUT)
            self.check_set_aside()
        self.run_case(CAVITY, "--overwrite", settings=NO_CHECKPOINT)
        self.assertEqual(set(self.results.contents()), set(self.before))

    def test_an_internal_failure(self):
        failure = self.run_case(CAVITY, "--overwrite", *UNSOLVABLE,
                                "-pressure_ksp_error_if_not_converged", status=1)
        self.assertIn("internal failure", failure.process.stderr)
        self.check_set_aside()

    def test_a_kill_while_the_mesh_is_read(self):
        os.mkfifo(self.folder / "annulus.msh")
        process = self.start("run", self.write("a.yaml", TURNING), "--output", "out", "--overwrite")
        self.wait_until(lambda: not (self.results.folder / "summary.json").exists(), process, 20)
        kill(process)
        self.check_set_aside()

    def test_refused_input_changes_nothing(self):
        for settings in {"fluid.viscocity": 1}, {"monitors.forces": "[lid]"}:
            self.run_case(CAVITY, "--overwrite", settings=settings, status=BAD_INPUT, ranks=2)
            self.assertEqual(self.results.contents(), self.before)


if __name__ == "__main__":
    unittest.main()
