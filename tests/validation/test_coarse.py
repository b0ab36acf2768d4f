"""Each benchmark on a mesh that takes seconds. A tolerance is the error that doc/validation.md
gives for that mesh, and about a quarter more."""

import unittest

import benchmarks
from benchmark_test import BenchmarkTest
from program import long_only


class Coarse(BenchmarkTest):
    def test_cavity(self):
        found = benchmarks.graded_cavity(self.run_shipped)
        self.assert_near(found.figures, benchmarks.CAVITY, (1, 1, 1))

    def test_square_cavity(self):
        found = benchmarks.square_cavity(self.run_shipped)
        self.assert_near(found.figures, benchmarks.SQUARE_CAVITY, (0.5, 0.5, 0.5))

    @long_only
    def test_taylor_green_vortex(self):
        self.check_taylor_green(64, 1, 16, (9.5, 5.7), early_percent=1.25)

    def test_steady_cylinder(self):
        self.check_steady_cylinder(2, 1, (1.15, 18, 1.9))

    @long_only
    def test_shedding_cylinder(self):
        self.check_shedding_cylinder(2, 1, (0.95, 0.65, 3.8))

    def test_the_orders_of_high_degrees(self):
        for mesh, degree, level in ("box", 2, 2), ("hanging", 4, 1), ("curved", 2, 2):
            self.check_high_order(mesh, degree, level)

    def test_the_orders_in_2d(self):
        for degree, level in (1, 4), (2, 3), (4, 2):
            self.check_high_order("hanging ring", degree, level)

    def test_the_growth_of_a_wave_in_a_channel(self):
        self.check_wave((4, 12), 4)

    def test_flat_plate(self):
        self.check_flat_plate(False, (0.5, 1.2, 0.3))

    def test_poiseuille_flow(self):
        self.check_exact_flow("pipe", 2, True, (2.4e-2, 1.7e-2, 1.5e-2), ("velocity", "pressure"))

    def test_the_order_of_the_drag_in_a_pipe(self):
        """At Re 100 it shows only from refine 2 to 3, which test_fine.py runs."""
        self.assert_order("drag", *(benchmarks.slow_pipe_drag_error(self.run_shipped, level)
                                    for level in (1, 2)))

    def test_couette_flow(self):
        self.check_exact_flow("couette", 3, True, (3.8e-3, 4.8e-3, 2.7e-4))


if __name__ == "__main__":
    unittest.main()
