#!/usr/bin/python3
"""Schaefer and Turek's benchmarks 3D-1Z and 2D-2 on three meshes each: tables and a plot."""

import matplotlib.pyplot as plt
import numpy as np
from runs import parse_arguments, print_table, run

STEADY = {"drag": 6.185333, "lift": 0.009401, "pressure": 0.171007}  # Braack and Richter 2006
SHEDDING = {"strouhal": 0.30184, "drag": 3.22739, "lift": 0.98657}  # FeatFlow 2014, level 6

DIAMETER = 0.1
COST_HEADS = ["iterations", "steps", "seconds"]


def beside(value, reference, digits):
    return f"{value:.{digits}f} ({100 * (value / reference - 1):+.2f}%)"


def cost(arguments, case, level, summary):
    """The iterations are those for 1e-8 in a first step, whose guess of the pressure is zero."""
    settings = {"mesh.refine": level, "pressure.tolerance": 1e-8, "time.step": 1e-5,
                "time.end": 1e-5}
    first = run(arguments, case, f"{case}-{level}-first", settings)[1]
    return [f"{first['pressure_iterations']:.0f}", f"{summary['steps']:,}",
            f"{summary['seconds']['total']:.0f}"]


def study_steady(arguments):
    rows = []
    for level in range(2, min(4, arguments.finest) + 1):
        summary = run(arguments, "cylinder-3d", f"cylinder-3d-{level}", {"mesh.refine": level})[1]
        force = np.array(summary["forces"]["cylinder"]["force"])
        drag, lift, _ = 2 * force / (0.2**2 * DIAMETER * 0.41)
        pressure = summary["probes"]["front"]["pressure"] - summary["probes"]["back"]["pressure"]
        rows.append([level, f"{summary['cells']:,}", beside(drag, STEADY["drag"], 4), f"{lift:.5f}",
                     beside(pressure, STEADY["pressure"], 5),
                     *cost(arguments, "cylinder-3d", level, summary)])
    rows.append(["reference", "", *STEADY.values(), "", "", ""])
    print_table(["refine", "cells", "drag", "lift", "pressure difference", *COST_HEADS], rows)


def last_period(folder):
    """Times, drag and lift between the last two rises of the lift through zero, and the period."""
    forces = np.genfromtxt(folder / "forces.csv", delimiter=",", names=True)
    thickness = 0.5
    time = forces["time"]
    drag, lift = (2 * forces[f"force_{axis}_cylinder"] / (DIAMETER * thickness) for axis in "xy")
    rises = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))[-2:]
    start, end = (np.interp(0, lift[step:step + 2], time[step:step + 2]) for step in rises)
    steps = slice(rises[0], rises[1] + 2)
    return time[steps] - start, drag[steps], lift[steps], end - start


def study_shedding(arguments):
    rows = []
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    # The coarsest mesh takes longer to become periodic.
    for level in range(1, min(3, arguments.finest) + 1):
        folder, summary = run(arguments, "cylinder-shedding", f"cylinder-shedding-{level}",
                              {"mesh.refine": level, "time.end": 15 if level == 1 else 5})
        time, drag, lift, period = last_period(folder)
        rows.append([level, f"{summary['cells']:,}",
                     beside(DIAMETER / period, SHEDDING["strouhal"], 5),
                     beside(drag.max(), SHEDDING["drag"], 4),
                     beside(lift.max(), SHEDDING["lift"], 4),
                     *cost(arguments, "cylinder-shedding", level, summary)])
        for axis, values in zip(axes, (drag, lift)):
            axis.plot(time, values, label=f"refine {level}")
    rows.append(["reference", "", *SHEDDING.values(), "", "", ""])
    print_table(["refine", "cells", "Strouhal", "peak drag", "peak lift", *COST_HEADS], rows)
    for axis, name in zip(axes, ("drag", "lift")):
        axis.axhline(SHEDDING[name], color="black", linestyle=":", label="reference peak")
        axis.set(xlabel="time within the last period", ylabel=f"{name} coefficient")
    axes[1].legend(loc="lower left")
    figure.savefig(arguments.folder / "cylinder-shedding.png", dpi=90)


def main():
    studies = {"3D-1Z": study_steady, "2D-2": study_shedding}
    arguments = parse_arguments(__doc__, studies)
    for name in arguments.only:
        studies[name](arguments)


if __name__ == "__main__":
    main()
