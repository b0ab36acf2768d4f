#!/usr/bin/python3
"""The cubic and square cavities at Re 1000 and the Taylor-Green vortex: tables and plots.

If OCTAFLOW_REFERENCE names a folder with the published curves, the plots show them too:
cavity3d_re1000.csv with the columns y,u,x,v, and taylor_green_re1600.csv with t,E,dissipation.
"""

import os
import re
import sys
from pathlib import Path

import benchmarks
import matplotlib.pyplot as plt
import numpy as np
from benchmarks import CAVITY, SQUARE_CAVITY, TAYLOR_GREEN
from runs import SOURCE, beside, parse_arguments, print_table, runner, steps_and_seconds

sys.path.append(str(SOURCE / "tests/bench"))
import icofoam  # noqa: E402


def published(name):
    if "OCTAFLOW_REFERENCE" not in os.environ:
        return None
    lines = (Path(os.environ["OCTAFLOW_REFERENCE"]) / name).read_text().splitlines()
    return np.genfromtxt([line for line in lines if line[0] != "#"], delimiter=",", names=True)


def extrema(figures):
    return [beside(figures, CAVITY, name, 4) for name in CAVITY]


def study_cavity(arguments):
    rows = []
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    for cells in (32, 64, 128)[:arguments.finest + 1]:
        found = benchmarks.cavity(runner(arguments), cells)
        rows.append([f"1/{cells}", f"{found.summary['cells']:,}", *extrema(found.figures),
                     *steps_and_seconds(found.summary)])
        for axis, places, values in zip(axes, found.curves[::2], found.curves[1::2]):
            axis.plot(places, values, label=f"wall cells of 1/{cells}")
    rows.append(["reference", "", *CAVITY.values(), "", ""])
    print_table(["wall cells", "cells", *CAVITY, "steps", "seconds"], rows)
    points = published("cavity3d_re1000.csv")
    for axis, (place, value) in zip(axes, ("yu", "xv")):
        if points is not None:
            axis.plot(points[place], points[value], "k.", label="Albensoeder and Kuhlmann")
        axis.set(xlabel=place, ylabel=value)
    axes[0].legend()
    figure.savefig(arguments.folder / "cavity.png", dpi=90)


def study_graded_cavity(arguments):
    rows = []
    two, four = [8, 8, 2], [8, 8, 4]
    meshes = [(two, 2.5, 2), (two, 2.25, 1.8), (two, 3, 1.8), (two, 3, 2.1), (two, 2.5, 1.5),
              (two, 2.5, 2.5), ([6, 8, 2], 3, 1.8), (four, 2.5, 2.5), (four, 2, 2), (four, 3, 3)]
    runs = [(*mesh, "longest") for mesh in meshes] + [(two, 2.5, 2, "auto"),
                                                      (four, 2.5, 2.5, "auto")]
    for cells, *ratios, step in runs:
        found = benchmarks.graded_cavity(runner(arguments), cells, *ratios, step)
        rows.append([" × ".join(map(str, cells)), ", ".join(map(str, ratios)), step,
                     *extrema(found.figures), f"{found.summary['steps']:,}"])
    print_table(["cells", "ratios", "step", *CAVITY, "steps"], rows)


def study_square_cavity(arguments):
    rows = []
    for cells, ratio in (12, 2.3), (12, 2), (12, 3), (10, 3), (16, 2):
        found = benchmarks.square_cavity(runner(arguments), cells, ratio)
        rows.append([f"{cells} × {cells}", ratio,
                     *(beside(found.figures, SQUARE_CAVITY, name, 4) for name in SQUARE_CAVITY),
                     f"{found.summary['steps']:,}"])
    print_table(["cells", "ratio", *SQUARE_CAVITY, "steps"], rows)


def run_icofoam(folder, cells, end):
    """The same half cube, with cells graded 4:1 towards the walls, at a Courant number near 1."""
    files = icofoam.case_files(cells, 2, 0.5 / cells, end, end)
    both_ways = "((0.5 0.5 4) (0.5 0.5 0.25))"
    mesh = files["system/blockMeshDict"]
    mesh["vertices"] = mesh["vertices"].replace(" 1)", " 0.5)")
    mesh["blocks"] = (f"(hex (0 1 2 3 4 5 6 7) ({cells} {cells} {cells // 2}) "
                      f"simpleGrading ({both_ways} {both_ways} 4))")
    mesh["boundary"] = (mesh["boundary"].replace("(4 5 6 7)", "")[:-1]
                        + " middle {type symmetryPlane; faces ((4 5 6 7));})")
    for field in "0/U", "0/p":
        files[field]["boundaryField"]["middle"] = {"type": "symmetryPlane"}
    seconds = icofoam.run(folder, files)
    icofoam.call(folder, "reconstructPar", "-latestTime")
    text = (folder / f"{end:g}" / "U").read_text().partition("boundaryField")[0]
    values = np.array(re.findall(r"^\((\S+) (\S+) \S+\)$", text, re.M), float)
    plane = values.reshape(cells // 2, cells, cells, 2)[-1]
    widths = 4 ** np.linspace(0, 1, cells // 2)
    widths = np.concatenate([widths, widths[::-1]]) / (2 * widths.sum())
    centres, middle = widths.cumsum() - widths / 2, slice(cells // 2 - 1, cells // 2 + 1)
    return seconds, (centres, plane[:, middle, 0].mean(1), centres, plane[middle, :, 1].mean(0))


def study_race(arguments):
    """Each solver on coarse meshes until time 40, by when the extrema have settled."""
    rows = []
    for cells in 48, 64:
        found = benchmarks.cavity(runner(arguments), cells)
        rows.append(["Octaflow", f"{found.summary['cells']:,}", *extrema(found.figures),
                     f"{found.summary['seconds']['total']:.1f}"])
    for cells in 32, 40, 44:
        seconds, lines = run_icofoam(arguments.folder / f"icofoam-{cells}", cells, end=40)
        rows.append(["icoFoam", f"{cells**3 // 2:,}", *extrema(benchmarks.cavity_extrema(*lines)),
                     f"{seconds:.1f}"])
    print_table(["solver", "cells", *CAVITY, "seconds"], rows)


def study_taylor_green(arguments):
    rows = []
    figure, axis = plt.subplots(figsize=(6, 3.6), layout="constrained")
    meshes = (64, 1), (128, 1), (32, 2), (12, 4), (14, 4), (16, 4), (8, 8)
    runs = [(*mesh, "auto") for mesh in meshes] + [(n, 4, "longest") for n in (12, 14, 16, 18)]
    for cells, degree, step in runs:
        found = benchmarks.taylor_green(runner(arguments), cells, degree, step)
        rows.append([degree, f"{cells}³", step, f"{found.figures['curve']:.1%}",
                     beside(found.figures, TAYLOR_GREEN, "peak dissipation", 5),
                     f"{found.figures['its time']:.2f}", f"{found.summary['steps']:,}"])
        if degree == 1 or (cells, step) == (16, "auto"):
            axis.plot(*found.curves, label=f"{cells}³ cells of degree {degree}")
    rows.append(["reference", "", "", "", *TAYLOR_GREEN.values(), ""])
    print_table(["degree", "cells", "step", "curve", *TAYLOR_GREEN, "steps"], rows)
    curve = published("taylor_green_re1600.csv")
    if curve is not None:
        axis.plot(curve["t"], curve["dissipation"], "k:", label="spectral, van Rees et al.")
    axis.set(xlabel="time", ylabel="−dE/dt", xlim=(0, 12))
    axis.legend()
    figure.savefig(arguments.folder / "taylor-green.png", dpi=90)


def main():
    studies = {"graded-cavity": study_graded_cavity, "cavity": study_cavity, "race": study_race,
               "square-cavity": study_square_cavity, "taylor-green": study_taylor_green}
    arguments = parse_arguments(__doc__, studies)
    for name in arguments.only:
        studies[name](arguments)


if __name__ == "__main__":
    main()
