"""Natural convection against published figures."""

import unittest

import heat
from benchmark_test import BenchmarkTest
from program import long_only


class Convection(BenchmarkTest):
    def test_the_heated_square(self):
        figures, summary = heat.square(self.run_shipped)
        self.assert_near(figures, heat.SQUARE, (0.01, 0.15, 0.1))
        self.assertEqual((summary["reason"], summary["warnings"]), ("steady", []))

    def test_the_onset_of_convection(self):
        self.assert_near(heat.onset(self.run_shipped, 2, 4)[0], heat.ONSET, (0.02,))

    @long_only
    def test_the_onset_at_degree_1(self):
        self.assert_near(heat.onset(self.run_shipped, 32, 1)[0], heat.ONSET, (0.17,))

    @long_only
    def test_the_rolls(self):
        self.assert_near(heat.rolls(self.run_shipped)[0], heat.ROLLS, (0.35,))

    @long_only
    def test_the_heated_cube(self):
        self.assert_near(heat.cube(self.run_shipped, 6, 4)[0], heat.CUBE, (0.06,))

    @long_only
    def test_the_mixing_layer_keeps_its_dye(self):
        _, summary = self.run_shipped("mixing-layer", "out", {})
        dye = summary["scalars"]["dye"]
        self.assertEqual((dye["min"], dye["max"], summary["warnings"]), (0, 1, []))
        self.assertAlmostEqual(dye["mean"], 0.5, delta=1e-10)


if __name__ == "__main__":
    unittest.main()
