"""Adaptations in the cylinder's wake leave no spikes in the drag or the energy."""

import unittest

import numpy as np
from program import SOURCE, ProgramTest


def departure(times, values, step):
    """The farthest that four steps stray from the line through the five before."""
    line = np.polyfit(times[step - 5:step], values[step - 5:step], 1)
    after = slice(step, step + 4)
    return np.abs(values[after] / np.polyval(line, times[after]) - 1).max()


class Wake(ProgramTest):
    def test_an_adaptation_keeps_to_the_trend(self):
        results = self.run_case(SOURCE / "cases/cylinder-wake.yaml", ranks=2,
                                settings={"time.end": 0.25, "output.format": "none"})
        history = {name: np.array(values) for name, values in results.history.items()}
        drag = np.array(results.table("forces.csv")["force_x_cylinder"])
        changes = [step for step in np.flatnonzero(np.diff(history["cells"])) + 1 if step >= 100]
        self.assertGreaterEqual(len(changes), 5)
        for step in changes:
            self.assertLess(departure(history["time"], drag, step), 0.005)
            self.assertLess(departure(history["time"], history["kinetic_energy"], step), 0.001)


if __name__ == "__main__":
    unittest.main()
