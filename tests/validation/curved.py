#!/usr/bin/python3
"""Errors of Poiseuille and Couette flow on three meshes, with and without hanging nodes."""

import math

from runs import parse_arguments, print_table, run


def pipe_error(summary):
    return abs(summary["forces"]["wall"]["force"][0] / (8 * math.pi * 0.01 * 4) - 1)


def couette_error(summary):
    torque = 16 * math.pi / 3 * 0.1 * 2
    return max(abs(summary["forces"][name]["torque"][2] / (sign * torque) - 1)
               for name, sign in (("inner", -1), ("outer", 1)))


# The levels, the part that is refined once more, and the load with its relative error.
STUDIES = {"pipe": (range(1, 4), "x > 1.7 && x < 1.9 && y > 0.05", "drag", pipe_error),
           "couette": (range(2, 5), "y > 0.1 && y < 0.4*x", "torque", couette_error)}


def study(arguments, case):
    levels, where, load, load_error = STUDIES[case]
    rows = []
    for hanging in ("no", "yes"):
        before = []
        for level in (level for level in levels if level <= arguments.finest):
            settings = {"mesh.refine": level}
            if hanging == "yes":  # the same leaves at every level
                settings |= {"mesh.block": 2**level, "mesh.regions": f'[{{where: "{where}"}}]'}
            summary = run(arguments, case, f"{case}-{level}-{hanging}", settings)[1]
            errors = [summary["errors"]["velocity_l2"], summary["errors"]["pressure_l2"],
                      load_error(summary)]
            orders = [f" ({math.log2(old / new):.2f})" for old, new in zip(before, errors)]
            rows.append([hanging, level, f"{summary['cells']:,}",
                         *(f"{error:.2e}{order}" for error, order in
                           zip(errors, orders or [""] * 3))])
            before = errors
    print_table(["hanging nodes", "refine", "cells", "velocity", "pressure", load], rows)


def main():
    arguments = parse_arguments(__doc__, STUDIES)
    for case in arguments.only:
        study(arguments, case)


if __name__ == "__main__":
    main()
