"""run-script and run-suite tell a pass from a skip and from a failure."""

import os
import subprocess
import unittest
from pathlib import Path

from program import OCTAFLOW, SOURCE, ProgramTest

PASSED, FAILED, SKIPPED = 0, 1, 77
BODIES = {"passes": "pass", "skips": "self.skipTest('no moon')", "fails": "self.fail()"}


class Runners(ProgramTest):
    def launch(self, runner, test, **variables):
        return subprocess.run([SOURCE / "tests/support" / runner, test], text=True,
                              capture_output=True, env={**os.environ, **variables})

    def run_script(self, *tests, ending="unittest.main()"):
        methods = "".join(f"    def test_{name}(self): {BODIES[name]}\n" for name in tests)
        script = f"import unittest\nclass T(unittest.TestCase):\n    pass\n{methods}{ending}\n"
        return self.launch("run-script", self.write("test_sample.py", script))

    def test_a_script_passes_only_if_all_its_tests_ran(self):
        for tests, status in [(["passes"], PASSED), (["skips"], SKIPPED), ([], FAILED),
                              (["passes", "skips"], SKIPPED), (["skips", "fails"], FAILED)]:
            self.assertEqual(self.run_script(*tests).returncode, status, tests)
        self.assertEqual(self.run_script("passes", ending="").returncode, FAILED)
        self.assertEqual(self.run_script(ending="raise SystemExit(77)").returncode, SKIPPED)

    def test_a_skip_gives_its_extent_and_reason(self):
        self.assertIn("test_sample.py: 2 tests, 1 skipped: 'no moon'",
                      self.run_script("passes", "skips").stdout)

    def test_a_suite_passes_only_if_its_large_tests_ran_on_some_rank_count(self):
        suite = Path(OCTAFLOW).parent / "tests/support/sample-suite"
        for ranks, tags, status in [("1 2", "", PASSED), ("1", "", SKIPPED), ("1", "none", PASSED)]:
            result = self.launch("run-suite", suite, OCTAFLOW_TEST_RANKS=ranks,
                                 CK_EXCLUDE_TAGS=tags, OCTAFLOW_LONG="")
            self.assertEqual(result.returncode, status, result.stdout)
        nothing = self.launch("run-suite", suite, OCTAFLOW_TEST_RANKS="2", CK_RUN_SUITE="other")
        self.assertEqual(nothing.returncode, SKIPPED)
        self.assertEqual(self.launch("run-suite", "false").returncode, FAILED)


if __name__ == "__main__":
    unittest.main()
