#!/usr/bin/python3
"""Schaefer and Turek's benchmarks 3D-1Z, 2D-2 and 2D-3 at several degrees: tables and a plot."""

import benchmarks
import matplotlib.pyplot as plt
from benchmarks import PULSED, SHEDDING, STEADY
from runs import beside, parse_arguments, print_table, runner


def study_steady(arguments):
    rows, run = [], runner(arguments)
    for degree, level in (1, 2), (2, 1), (4, 0):
        found = benchmarks.steady_cylinder(run, level, degree)
        rows.append([degree, level, *(beside(found.figures, STEADY, name, digits)
                                      for name, digits in zip(STEADY, (4, 5, 5))),
                     f"{found.summary['steps']:,}"])
    rows.append(["reference", "", *STEADY.values(), ""])
    print_table(["degree", "refine", *STEADY, "steps"], rows)


def study_shedding(arguments):
    rows, run = [], runner(arguments)
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    for degree, level in (1, 2), (2, 1), (4, 0):
        found = benchmarks.shedding_cylinder(run, level, degree)
        rows.append([degree, level, *(beside(found.figures, SHEDDING, name, digits)
                                      for name, digits in zip(SHEDDING, (5, 4, 4))),
                     f"{found.summary['steps']:,}"])
        time, *coefficients = found.curves
        for axis, values in zip(axes, coefficients):
            axis.plot(time, values, label=f"degree {degree}")
    rows.append(["reference", "", *SHEDDING.values(), ""])
    print_table(["degree", "refine", *SHEDDING, "steps"], rows)
    for axis, name in zip(axes, ("drag", "lift")):
        axis.axhline(SHEDDING[f"peak {name}"], color="black", linestyle=":", label="reference peak")
        axis.set(xlabel="time within the last period", ylabel=f"{name} coefficient")
    axes[1].legend(loc="lower left")
    figure.savefig(arguments.folder / "cylinder-shedding.png", dpi=90)


def study_pulsed(arguments):
    rows, run = [], runner(arguments)
    for degree, level in (1, 2), (2, 1), (4, 0):
        found = benchmarks.pulsed_cylinder(run, level, degree)
        rows.append([degree, level, *(beside(found.figures, PULSED, name, 4) for name in PULSED),
                     f"{found.summary['steps']:,}"])
    rows.append(["reference", "", *PULSED.values(), ""])
    print_table(["degree", "refine", *PULSED, "steps"], rows)


def main():
    studies = {"3D-1Z": study_steady, "2D-2": study_shedding, "2D-3": study_pulsed}
    arguments = parse_arguments(__doc__, studies)
    for name in arguments.only:
        studies[name](arguments)


if __name__ == "__main__":
    main()
