"""Every shipped case takes a few steps of its own size, without a warning."""

import math
import re
import unittest

from program import SOURCE, ProgramTest


class ShippedCases(ProgramTest):
    def test_each_takes_a_few_steps(self):
        cases = sorted(SOURCE.glob("cases/*.yaml"))
        self.assertLessEqual({"cavity", "taylor-green"}, {case.stem for case in cases})
        for case in cases:
            with self.subTest(case.stem):
                report = self.octaflow("check", case)
                step = float(re.search(r"^Step +(\S+)", report.stdout, re.MULTILINE)[1])
                results = self.run_case(case, output=case.stem, ranks=2, settings={
                    "time.end": 3 * step, "time.steady": "null", "output.format": "none",
                    "checkpoint": "null"})
                self.assertNotIn("warning", report.stderr + results.process.stderr)
                self.assertEqual(results.summary["warnings"], [])
                self.assertGreaterEqual(results.summary["steps"], 2)
                self.assertTrue(0 < results.summary["kinetic_energy"] < math.inf)

    def test_those_nearest_to_a_warning_of_noise_get_none(self):
        for name, end in ("taylor-green", 20), ("cavity-benchmark", 12):
            with self.subTest(name):
                results = self.run_case(SOURCE / f"cases/{name}.yaml", output=name, ranks=2,
                                        settings={"time.end": end, "output.format": "none"})
                self.assertEqual(results.summary["warnings"], [])


if __name__ == "__main__":
    unittest.main()
