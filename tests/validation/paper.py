#!/usr/bin/python3
"""Turns the lines of `octaflow verify --table NAME --json` into the tables and the plot of
doc/verification.md.

usage: paper.py PICTURE.png < LINES
"""

import json
import sys

import matplotlib.pyplot as plt
from runs import print_table

NORMS = {"velocity_l2": "velocity, L2", "velocity_h1": "velocity, H1",
         "pressure_l2": "pressure, L2"}
SCHEMES = ("explicit-star", "explicit", "implicit")


def steps(run):
    return round(run["end"] / run["step"])


def published(run):
    """Errors above 1 are those of a run that blew up."""
    return run["paper"] if run["paper"]["velocity_l2"] < 1 else {}


def entry(run, norm):
    if run["status"] == "diverged":
        return "diverged"
    ratio = f" ({run[norm] / run['paper'][norm]:.2f})" if norm in published(run) else ""
    return f"{run[norm]:.2e}{ratio}"


def plot(axes, runs, place, label, orders):
    for axis, norm, order in zip(axes, NORMS, orders):
        for scheme, colour in zip(SCHEMES, ("C0", "C1", "C2")):
            own = [run for run in runs if run["scheme"] == scheme and run["status"] == "finished"]
            known = [run for run in own if norm in published(run)]
            axis.loglog([place(run) for run in own], [run[norm] for run in own], color=colour,
                        label=scheme)
            axis.loglog([place(run) for run in known], [run["paper"][norm] for run in known], "o",
                        color=colour, fillstyle="none")
        ends = [place(own[0]), place(own[-1])]
        axis.loglog(ends, [0.5 * own[0][norm] * (ends[0] / end)**order for end in ends], "k:",
                    label=f"order {order}")
        axis.set(xlabel=label, title=NORMS[norm])
        axis.set_xticks([place(run) for run in own], [place(run) for run in own])
        axis.set_xticks([], minor=True)
        axis.legend(fontsize="small")


def main():
    runs = sorted(map(json.loads, sys.stdin), key=lambda run: SCHEMES.index(run["scheme"]))
    time, space = ([run for run in runs if run["end"] == end] for end in (1, 0.1))
    for study in time, space:
        print_table(["scheme", "cells", "steps", *NORMS.values()],
                    [[run["scheme"], run["cells"], steps(run),
                      *(entry(run, norm) for norm in NORMS)] for run in study])
    figure, axes = plt.subplots(2, 3, figsize=(10, 6), layout="constrained")
    plot(axes[0], [run for run in time if run["cells"] == 64], steps, "steps, 64³ cells", (1, 1, 1))
    plot(axes[1], [run for run in space if steps(run) == 256], lambda run: run["cells"],
         "cells along an edge, 256 steps", (2, 1, 2))
    figure.savefig(sys.argv[1], dpi=90)


if __name__ == "__main__":
    main()
