#!/usr/bin/python3
"""Schaefer and Turek's benchmarks 3D-1Z and 2D-2 on three meshes each: tables and a plot."""

import benchmarks
import matplotlib.pyplot as plt
from benchmarks import SHEDDING, STEADY
from runs import beside, parse_arguments, print_table, runner, steps_and_seconds

COST_HEADS = ["iterations", "steps", "seconds"]


def cost(run, case, level, summary):
    """The iterations are those for 1e-8 in a first step, whose guess of the pressure is zero."""
    settings = {"mesh.refine": level, "pressure.tolerance": 1e-8, "time.step": 1e-5,
                "time.end": 1e-5}
    first = run(case, f"{case}-{level}-first", settings)[1]
    return [f"{first['pressure_iterations']:.0f}", *steps_and_seconds(summary)]


def study_steady(arguments):
    rows, run = [], runner(arguments)
    for level in range(2, min(4, arguments.finest) + 1):
        found = benchmarks.steady_cylinder(run, level)
        rows.append([level, f"{found.summary['cells']:,}", beside(found.figures, STEADY, "drag", 4),
                     beside(found.figures, STEADY, "lift", 5),
                     beside(found.figures, STEADY, "pressure difference", 5),
                     *cost(run, "cylinder-3d", level, found.summary)])
    rows.append(["reference", "", *STEADY.values(), "", "", ""])
    print_table(["refine", "cells", *STEADY, *COST_HEADS], rows)


def study_shedding(arguments):
    rows, run = [], runner(arguments)
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    for level in range(1, min(3, arguments.finest) + 1):
        found = benchmarks.shedding_cylinder(run, level)
        rows.append([level, f"{found.summary['cells']:,}",
                     *(beside(found.figures, SHEDDING, name, digits)
                       for name, digits in zip(SHEDDING, (5, 4, 4))),
                     *cost(run, "cylinder-shedding", level, found.summary)])
        time, *coefficients = found.curves
        for axis, values in zip(axes, coefficients):
            axis.plot(time, values, label=f"refine {level}")
    rows.append(["reference", "", *SHEDDING.values(), "", "", ""])
    print_table(["refine", "cells", *SHEDDING, *COST_HEADS], rows)
    for axis, name in zip(axes, ("drag", "lift")):
        axis.axhline(SHEDDING[f"peak {name}"], color="black", linestyle=":", label="reference peak")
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
