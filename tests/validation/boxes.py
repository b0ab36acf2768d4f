#!/usr/bin/python3
"""The cubic cavity at Re 1000 and the Taylor-Green vortex at Re 1600: tables and plots.

If OCTAFLOW_REFERENCE names a folder with the published curves, the plots show them too:
cavity3d_re1000.csv with the columns y,u,x,v, and taylor_green_re1600.csv with t,E,dissipation.
"""

import os
import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from cylinder import beside
from runs import SOURCE, parse_arguments, print_table, run

sys.path.append(str(SOURCE / "tests/bench"))
import icofoam  # noqa: E402

EXTREMA = (-0.2803833, 0.2466511, -0.4350186)  # Albensoeder and Kuhlmann 2005
PEAK, PEAK_TIME = 0.0128575, 8.97  # van Rees et al. 2011
EXTREMA_HEADS = ["least u", "greatest v", "least v"]


def published(name):
    if "OCTAFLOW_REFERENCE" not in os.environ:
        return None
    lines = (Path(os.environ["OCTAFLOW_REFERENCE"]) / name).read_text().splitlines()
    return np.genfromtxt([line for line in lines if line[0] != "#"], delimiter=",", names=True)


def vertex(places, values, index):
    """The place and the value of the vertex of the parabola through three samples."""
    parabola = np.polyfit(places[index - 1:index + 2], values[index - 1:index + 2], 2)
    place = -parabola[1] / (2 * parabola[0])
    return place, np.polyval(parabola, place)


def extrema(y, u, x, v):
    found = vertex(y, u, u.argmin())[1], vertex(x, v, v.argmax())[1], vertex(x, v, v.argmin())[1]
    return [beside(value, reference, 4) for value, reference in zip(found, EXTREMA)]


def run_cavity(arguments, name, cells, settings):
    """The lines are sampled at the nodes of the cells near the walls, where the extrema lie."""
    points = {f"monitors.lines.{line}.points": cells + 1 for line in ("vertical", "horizontal")}
    folder, summary = run(arguments, "cavity-benchmark", name, {**points, **settings})
    vertical, horizontal = (np.genfromtxt(folder / "lines" / f"{line}.csv", delimiter=",",
                                          names=True) for line in ("vertical", "horizontal"))
    return summary, (vertical["y"], vertical["u"], horizontal["x"],
                     horizontal["v"])


def study_cavity(arguments):
    rows = []
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    for level in range(min(2, arguments.finest) + 1):
        summary, lines = run_cavity(arguments, f"cavity-{level}", 32 << level,
                                    {"mesh.refine": level, "mesh.block": 2 << level})
        rows.append([f"1/{32 << level}", f"{summary['cells']:,}", *extrema(*lines),
                     f"{summary['steps']:,}", f"{summary['seconds']['total']:.0f}"])
        for axis, places, values in zip(axes, lines[::2], lines[1::2]):
            axis.plot(places, values, label=f"wall cells of 1/{32 << level}")
    rows.append(["reference", "", *EXTREMA, "", ""])
    print_table(["wall cells", "cells", *EXTREMA_HEADS, "steps", "seconds"], rows)
    points = published("cavity3d_re1000.csv")
    for axis, (place, value) in zip(axes, ("yu", "xv")):
        if points is not None:
            axis.plot(points[place], points[value], "k.", label="Albensoeder and Kuhlmann")
        axis.set(xlabel=place, ylabel=value)
    axes[0].legend()
    figure.savefig(arguments.folder / "cavity.png", dpi=90)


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
    rows, end = [], 40
    for cells in 24, 32:
        summary, lines = run_cavity(arguments, f"race-{cells}", 2 * cells, {
            "mesh.box.cells": [cells, cells, cells // 2], "mesh.refine": 0, "time.end": end})
        rows.append(["Octaflow", f"{summary['cells']:,}", *extrema(*lines),
                     f"{summary['seconds']['total']:.1f}"])
    for cells in 32, 40, 44:
        seconds, lines = run_icofoam(arguments.folder / f"icofoam-{cells}", cells, end)
        rows.append(["icoFoam", f"{cells**3 // 2:,}", *extrema(*lines), f"{seconds:.1f}"])
    print_table(["solver", "cells", *EXTREMA_HEADS, "seconds"], rows)


def study_taylor_green(arguments):
    rows = []
    figure, axis = plt.subplots(figsize=(6, 3.6), layout="constrained")
    for cells in (64, 96, 128)[:arguments.finest + 1]:
        folder, summary = run(arguments, "taylor-green", f"taylor-green-{cells}", {
            "mesh.box.cells": [cells] * 3, "time.end": 12, "output.interval": 12})
        history = np.genfromtxt(folder / "history.csv", delimiter=",", names=True)
        time = np.arange(0.05, 12, 0.1)
        energies = (np.interp(time + shift, history["time"], history["kinetic_energy"])
                    for shift in (-0.04, 0.04))
        dissipation = np.subtract(*energies) / 0.08
        when, peak = vertex(time, dissipation, dissipation.argmax())
        rows.append([f"{cells}³", beside(peak, PEAK, 5), f"{when:.2f}", f"{summary['steps']:,}",
                     f"{summary['seconds']['total']:.0f}"])
        axis.plot(time[1:], dissipation[1:], label=f"{cells}³")
    rows.append(["reference", PEAK, PEAK_TIME, "", ""])
    print_table(["cells", "peak dissipation", "its time", "steps", "seconds"], rows)
    curve = published("taylor_green_re1600.csv")
    if curve is not None:
        axis.plot(curve["t"], curve["dissipation"], "k:", label="spectral, van Rees et al.")
    axis.set(xlabel="time", ylabel="−dE/dt", xlim=(0, 12))
    axis.legend()
    figure.savefig(arguments.folder / "taylor-green.png", dpi=90)


def main():
    studies = {"cavity": study_cavity, "race": study_race, "taylor-green": study_taylor_green}
    arguments = parse_arguments(__doc__, studies)
    for name in arguments.only:
        studies[name](arguments)


if __name__ == "__main__":
    main()
