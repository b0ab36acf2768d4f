"""`octaflow verify` against the paper's figures, on its smaller meshes."""

import json
import math
import unittest

from program import BAD_INPUT, DIVERGED, ProgramTest, long_only


class Verify(ProgramTest):
    def verify(self, *arguments, **options):
        output = self.octaflow("verify", *arguments, "--json", **options).stdout
        return [json.loads(line) for line in output.splitlines()]

    def test_the_space_table_up_to_16_cells_has_its_verdicts_and_its_orders(self):
        rows = self.verify("--table", "space", "--cells", 16, ranks=2)
        differing = {(row["scheme"], row["cells"], round(row["end"] / row["step"])): row["verdict"]
                     for row in rows if not row["agrees"]}
        self.assertEqual(len(rows), 12)
        self.assertEqual(differing, dict.fromkeys([("implicit", 8, 256), ("explicit", 8, 128),
                                                   ("explicit", 16, 128), ("explicit", 16, 256)],
                                                  "differs"))
        for coarse, fine in zip(rows[::2], rows[1::2]):
            for norm, order in ("velocity_l2", 2), ("velocity_h1", 1):
                self.assertAlmostEqual(math.log2(coarse[norm] / fine[norm]), order, delta=0.15)

    def test_a_row_at_32_cells_has_the_papers_errors(self):
        [row] = self.verify("--scheme", "explicit-star", "--cells", 32, "--step", "1/128",
                            "--end", 1)
        for norm, published in (("velocity_l2", 1.63e-3), ("velocity_h1", 5.04e-2),
                                ("pressure_l2", 4.66e-3)):
            self.assertAlmostEqual(row[norm] / published, 1, delta=0.07)

    @long_only
    def test_the_second_order_schemes_beat_that_row_fivefold(self):
        for scheme in "explicit-star", "imex":
            [row] = self.verify("--scheme", scheme, "--order", 2, "--cells", 32, "--step", "1/128",
                                "--end", 1)
            self.assertLess(row["velocity_l2"], 1.63e-3 / 5)

    def test_an_error_far_below_the_papers_is_marked_and_counted(self):
        output = self.octaflow("verify", "--table", "space", "--scheme", "implicit",
                               "--cells", 8).stdout
        self.assertRegex(output, r"implicit +8 +256 .* 7.75e-04 .*DIFFERS")
        self.assertRegex(output, "1 of 2 rows agree with the paper; 1 differ, .*; 0 disagree")

    def test_a_run_that_disagrees_has_status_1(self):
        """Without its momentum solve, the flow hardly moves."""
        output = self.octaflow("verify", "--scheme", "implicit", "--cells", 8, "--",
                               "-momentum_ksp_type", "preonly", "-momentum_pc_type", "none",
                               status=1).stdout
        self.assertIn("DISAGREES", output)

    def test_a_blow_up_has_status_3(self):
        [row] = self.verify("--cells", 16, "--step", 0.25, "--end", 10, status=DIVERGED)
        self.assertEqual(row["status"], "diverged")

    def test_petsc_options_reach_both_solvers(self):
        output = self.octaflow("verify", "--scheme", "implicit", "--cells", 8, "--step", 0.1, "--",
                               "-pressure_ksp_view", "-momentum_ksp_view", "-momentum_pc_type",
                               "bjacobi", "-pressure_mg_levels_ksp_type", "chebyshev",
                               "-pressure_mg_levels_pc_type", "jacobi", ranks=2).stdout
        for word in "type: mg", "type: bjacobi", "type: chebyshev", "(momentum_)":
            self.assertIn(word, output)

    def test_mistakes_are_named(self):
        for arguments, word in ((["--scheme", "euler"], "euler"), (["--cells", 2.5], "--cells"),
                                (["--step", -1], "--step"), (["--table", "all"], "time or space")):
            self.assertIn(word, self.octaflow("verify", *arguments, status=BAD_INPUT).stderr)


if __name__ == "__main__":
    unittest.main()
