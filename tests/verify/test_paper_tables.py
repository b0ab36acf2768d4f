"""Every row of the paper's tables, and the default scheme against the paper's best run."""

import json
import unittest

from program import ProgramTest


class PaperTables(ProgramTest):
    def test_the_rows_that_differ_are_those_that_the_manual_names(self):
        for table, agreeing in ("time", (4, 0, 8)), ("space", (7, 1, 8)):
            output = self.octaflow("verify", "--table", table, "--json", ranks=2,
                                   timeout=3600).stdout
            rows = [json.loads(line) for line in output.splitlines()]
            for scheme, count in zip(("implicit", "explicit", "explicit-star"), agreeing):
                verdicts = sorted(row["verdict"] for row in rows if row["scheme"] == scheme)
                self.assertEqual(verdicts, ["agrees"] * count + ["differs"] * (8 - count),
                                 (table, scheme))

    def test_the_default_scheme_needs_a_quarter_of_the_steps(self):
        output = self.octaflow("verify", "--order", 2, "--cells", 64, "--step", "1/256", "--end", 1,
                               "--json", ranks=2).stdout
        self.assertLess(json.loads(output)["velocity_l2"], 2.03e-4)


if __name__ == "__main__":
    unittest.main()
