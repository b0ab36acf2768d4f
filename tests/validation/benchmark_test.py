"""What the coarse and the fine benchmarks assert. Each prints the figures that it compares."""

import math

import benchmarks
import exact_flows
from program import SOURCE, ProgramTest

LEAST_ORDERS = {"velocity": 1.9, "pressure": 1.75, "drag": 1.9, "torque": 1.9,
                "degree 1": 1.9, "degree 2": 2.7, "degree 4": 4.5}


class BenchmarkTest(ProgramTest):
    RANKS = 1

    def run_shipped(self, case, name, settings):
        """The `run` of benchmarks.py."""
        results = self.run_case(case if "\n" in case else SOURCE / "cases" / f"{case}.yaml",
                                output=name, ranks=self.RANKS,
                                settings={"output.format": "none", **settings}, timeout=7200)
        return results.folder, results.summary

    def assert_near(self, figures, published, percents):
        """`percents` has a tolerance for each published figure, in their order."""
        for (name, expected), percent in zip(published.items(), percents, strict=True):
            error = 100 * (figures[name] / expected - 1)
            print(f"{name}: {figures[name]:.6g}, {error:+.2f}% from {expected}", flush=True)
            with self.subTest(name):
                self.assertLess(abs(error), percent)

    def check_cavity(self, cells, percents, extrapolated_percents):
        """The error is of second order, so two meshes give an estimate that is free of it."""
        coarse, fine = (benchmarks.cavity(self.run_shipped, count).figures for count in cells)
        self.assert_near(fine, benchmarks.CAVITY, percents)
        gain = (cells[1] / cells[0])**2
        extrapolated = {name: (gain * fine[name] - coarse[name]) / (gain - 1) for name in fine}
        self.assert_near(extrapolated, benchmarks.CAVITY, extrapolated_percents)

    def check_taylor_green(self, cells, degree, curve_percent, peak_percents, early_percent):
        figures = benchmarks.taylor_green(self.run_shipped, cells, degree).figures
        self.assertLess(100 * figures["curve"], curve_percent)
        self.assert_near(figures, benchmarks.TAYLOR_GREEN, peak_percents)
        self.assert_near(figures, benchmarks.EARLY_DISSIPATION, [early_percent] * 3)

    def check_steady_cylinder(self, level, degree, percents):
        figures = benchmarks.steady_cylinder(self.run_shipped, level, degree).figures
        self.assert_near(figures, benchmarks.STEADY, percents)

    def check_shedding_cylinder(self, level, degree, percents):
        figures = benchmarks.shedding_cylinder(self.run_shipped, level, degree).figures
        self.assert_near(figures, benchmarks.SHEDDING, percents)

    def check_pulsed_cylinder(self, level, degree, percents):
        figures = benchmarks.pulsed_cylinder(self.run_shipped, level, degree).figures
        self.assert_near(figures, benchmarks.PULSED, percents)

    def check_flat_plate(self, is_coarse, percents):
        figures = benchmarks.flat_plate(self.run_shipped, is_coarse).figures
        self.assert_near(figures, benchmarks.BLASIUS, percents)

    def check_high_order(self, mesh, degree, level):
        """From the level before."""
        coarse, fine = (benchmarks.unsteady_flow(self.run_shipped, mesh, each, degree)
                        for each in (level - 1, level))
        with self.subTest(mesh, degree=degree):
            self.assert_order(f"degree {degree}", coarse, fine)

    def check_wave(self, cells, degree):
        figures = benchmarks.wave(self.run_shipped, cells, degree).figures
        self.assert_near(figures, exact_flows.WAVE, (1, 0.02))

    def assert_order(self, name, coarse, fine):
        order = math.log2(coarse / fine)
        print(f"{name}: order {order:.2f}", flush=True)
        self.assertGreater(order, LEAST_ORDERS[name])

    def check_exact_flow(self, case, level, has_hanging_nodes, largest_errors, orders=LEAST_ORDERS):
        """The errors of velocity, pressure and load, and the named orders from the level before."""
        coarse, fine = (benchmarks.exact_flow(self.run_shipped, case, refine,
                                              has_hanging_nodes).figures
                        for refine in (level - 1, level))
        for name, largest in zip(fine, largest_errors, strict=True):
            print(f"{name}: error {fine[name]:.2e}", flush=True)
            with self.subTest(name, has_hanging_nodes=has_hanging_nodes):
                self.assertLess(fine[name], largest)
                if name in orders:
                    self.assert_order(name, coarse[name], fine[name])
