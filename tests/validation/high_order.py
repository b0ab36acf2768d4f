#!/usr/bin/python3
"""Orders of convergence at each degree, in 3D and 2D, and the growth of a wave in a channel."""

import math

import benchmarks
from exact_flows import PLANE_MESHES, WAVE
from runs import beside, parse_arguments, print_table, runner

LEVELS = {"box": {2: (2, 3), 4: (1, 2), 8: (0, 1)}, "hanging": {2: (2, 3), 4: (1, 2)},
          "curved": {2: (2, 3), 4: (2, 3)},
          **{mesh: {1: (3, 4), 2: (2, 3), 4: (1, 2)} for mesh in PLANE_MESHES}}


def study_orders(arguments):
    rows = []
    for mesh, degrees in LEVELS.items():
        for degree, levels in degrees.items():
            coarse, fine = (benchmarks.unsteady_flow(runner(arguments), mesh, level, degree)
                            for level in levels)
            rows.append([mesh, degree, "{} and {}".format(*levels), f"{coarse:.2e}", f"{fine:.2e}",
                         f"{math.log2(coarse / fine):.2f}"])
    print_table(["mesh", "degree", "refine", "coarse", "fine", "order"], rows)


def study_wave(arguments):
    rows = []
    for cells, degree in ((4, 12), 4), ((6, 16), 4), ((2, 6), 8):
        figures = benchmarks.wave(runner(arguments), cells, degree).figures
        rows.append([degree, "{} × {}".format(*cells),
                     *(beside(figures, WAVE, name, 7) for name in WAVE)])
    print_table(["degree", "cells", *WAVE], [*rows, ["reference", "", *WAVE.values()]])


def main():
    studies = {"orders": study_orders, "wave": study_wave}
    arguments = parse_arguments(__doc__, studies)
    for name in arguments.only:
        studies[name](arguments)


if __name__ == "__main__":
    main()
