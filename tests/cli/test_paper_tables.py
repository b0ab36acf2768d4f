"""Every row of the paper's tables, and the default scheme against the paper's best run."""

import json
import unittest

from program import ProgramTest


class PaperTables(ProgramTest):
    def test_both_tables_agree(self):
        for table in "time", "space":
            output = self.octaflow("verify", "--table", table, ranks=2, timeout=3600).stdout
            self.assertIn("24 of 24 rows agree", output)

    def test_the_default_scheme_needs_a_quarter_of_the_steps(self):
        output = self.octaflow("verify", "--order", 2, "--cells", 64, "--step", "1/256", "--end", 1,
                               "--json", ranks=2).stdout
        self.assertLess(json.loads(output)["velocity_l2"], 2.03e-4)


if __name__ == "__main__":
    unittest.main()
