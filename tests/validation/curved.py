#!/usr/bin/python3
"""Errors of Poiseuille and Couette flow on three meshes, with and without hanging nodes."""

import math

import benchmarks
from runs import parse_arguments, print_table, runner

LEVELS = {"pipe": range(1, 4), "couette": range(2, 5)}


def study(arguments, case):
    rows, names = [], []
    for hanging in ("no", "yes"):
        before = []
        for level in (level for level in LEVELS[case] if level <= arguments.finest):
            found = benchmarks.exact_flow(runner(arguments), case, level, hanging == "yes")
            names, errors = zip(*found.figures.items())
            orders = [f" ({math.log2(old / new):.2f})" for old, new in zip(before, errors)]
            rows.append([hanging, level, f"{found.summary['cells']:,}",
                         *(f"{error:.2e}{order}" for error, order in
                           zip(errors, orders or [""] * 3))])
            before = errors
    print_table(["hanging nodes", "refine", "cells", *names], rows)


def main():
    arguments = parse_arguments(__doc__, LEVELS)
    for case in arguments.only:
        study(arguments, case)


if __name__ == "__main__":
    main()
