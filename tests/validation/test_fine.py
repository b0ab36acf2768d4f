"""Each benchmark on its finest meshes, without a warning. A tolerance is the error that
doc/validation.md gives for that mesh and about a quarter more, or a few units of its last digit."""

import unittest

import benchmarks
import exact_flows
import turbulent_flows
from benchmark_test import BenchmarkTest


class Fine(BenchmarkTest):
    RANKS = 2

    def run_shipped(self, case, name, settings):
        folder, summary = super().run_shipped(case, name, settings)
        with self.subTest(name):
            self.assertFalse(summary.get("warnings"))
        return folder, summary

    def test_cavity(self):
        self.check_cavity((64, 128), (1.5, 1.3, 1.4), extrapolated_percents=(0.25, 0.25, 0.25))

    def test_graded_cavity(self):
        for step in "auto", "longest":
            found = benchmarks.graded_cavity(self.run_shipped, [8, 8, 4], 2.5, 2.5, step)
            self.assert_near(found.figures, benchmarks.CAVITY, (1, 1, 1))

    def test_the_orders_of_high_degrees(self):
        for mesh in exact_flows.MESHES:
            self.check_high_order(mesh, 2, 3)
            self.check_high_order(mesh, 4, 3 if mesh == "curved" else 2)

    def test_the_orders_in_2d(self):
        for mesh in exact_flows.PLANE_MESHES:
            for degree, level in (1, 5), (2, 4), (4, 3):
                self.check_high_order(mesh, degree, level)

    def test_the_growth_of_a_wave_in_a_channel(self):
        self.check_wave((6, 16), 4)
        self.check_wave((2, 6), 8)

    def test_taylor_green_vortex(self):
        self.check_taylor_green(128, 1, 6, (3.5, 0.7), early_percent=0.4)
        self.check_taylor_green(16, 4, 5, (2.7, 3.2), early_percent=0.4)

    def test_taylor_green_vortex_with_the_longest_step(self):
        for cells, most_steps in (14, 1000), (16, 1150):
            found = benchmarks.taylor_green(self.run_shipped, cells, 4, "longest")
            self.assertLess(found.figures["curve"], 0.05)
            self.assertLess(found.summary["steps"], most_steps)

    def test_steady_cylinder(self):
        self.check_steady_cylinder(0, 4, (0.05, 1, 0.1))

    def test_shedding_cylinder(self):
        self.check_shedding_cylinder(0, 4, (0.1, 0.2, 0.4))

    def test_pulsed_cylinder(self):
        self.check_pulsed_cylinder(0, 4, (0.15, 0.5))

    def test_flat_plate(self):
        self.check_flat_plate(False, (0.5, 1.2, 0.3))

    def test_turbulent_channels(self):
        """Another rounding gives another flow, so the tolerances are wider than the errors."""
        for reynolds, percents in (180, (2, 5)), (395, (4, 5)):
            found = turbulent_flows.channel(self.run_shipped, reynolds, "none", {})
            self.assert_near(found.figures, turbulent_flows.CHANNEL[reynolds], percents)

    def test_the_stream_ahead_of_a_cube_stays_smooth(self):
        for degree in 1, 2:
            found = turbulent_flows.cube(self.run_shipped, "vreman", degree,
                                         {"turbulence.model": "vreman"})
            self.assertLess(found.figures["noise"], 0.02)

    def test_shedding_sphere(self):
        found = turbulent_flows.sphere(self.run_shipped)
        self.assert_near(found.figures, turbulent_flows.SPHERE, (3, 3, 10))

    def test_poiseuille_flow(self):
        self.check_exact_flow("pipe", 3, False, (6.0e-3, 4.2e-3, 4.1e-3))
        self.check_exact_flow("pipe", 3, True, (5.9e-3, 4.2e-3, 3.9e-3))

    def test_couette_flow(self):
        self.check_exact_flow("couette", 4, False, (1.1e-3, 1.8e-3, 9.4e-5))
        self.check_exact_flow("couette", 4, True, (9.2e-4, 1.3e-3, 4.8e-5))


if __name__ == "__main__":
    unittest.main()
