"""The turbulent and unsteady 3D benchmarks. `run` is that of benchmarks.py."""

import itertools
import math
import tempfile
from pathlib import Path

import numpy as np
from benchmarks import Measurement, read_columns

# Moser, Kim and Mansour 1999, by the nominal Re_tau: the bulk Reynolds number on the half height,
# and the figures in wall units.
CHANNEL_REYNOLDS = {180: 2792.5, 395: 6882}
CHANNEL = {180: {"bulk velocity": 15.679, "peak u_rms": 2.658},
           395: {"bulk velocity": 17.545, "peak u_rms": 2.739}}
# Johnson and Patel 1999
SPHERE = {"drag": 0.656, "Strouhal": 0.137, "side force": 0.069}

CHANNEL_395 = {"mesh.box.cells": [16, 12, 16], "mesh.box.grading.y.ratio": 10, "time.end": 200,
               "statistics.start": 80}

ACROSS = -1, -0.5, 0, 0.375, 1.5
# Its lines run from the inlet to one edge ahead of the cube.
CUBE = """\
fluid: {viscosity: 1e-4}
initial: {velocity: [1, 0.1*noise(1), 0]}
boundaries:
  cube: {type: wall, where: "max(abs(x), abs(y), abs(z)) < 0.6"}
  inlet: {type: velocity, velocity: [1, 0, 0], where: x < -3.499}
  outlet: {type: outflow, where: x > 6.499}
  default: {type: slip}
time: {end: 20}
statistics: {start: 10}
output: {interval: 2}
monitors:
  forces: [cube]
  lines:
""" + "".join(f"    line{index}: {{from: [-3.5, {y}, {z}], to: [-1.5, {y}, {z}], points: 65}}\n"
              for index, (y, z) in enumerate(itertools.product(ACROSS, repeat=2)))
FINER_CUBE = {"mesh.regions": "[{where: 'max(abs(x + 0.25), abs(y), abs(z)) < 1.2'}]",
              "mesh.block": 1}


def fold(values):
    return ((values + values[::-1]) / 2)[:len(values) // 2 + 1]


def channel(run, friction_reynolds, name, settings):
    """Its curves are y+, and the mean and the three rms velocities, over both halves."""
    reynolds = CHANNEL_REYNOLDS[friction_reynolds]
    folder, summary = run("channel", f"channel-{friction_reynolds}-{name}", {
        "constants.Re": reynolds, **(CHANNEL_395 if friction_reynolds == 395 else {}), **settings})
    profile = read_columns(folder / "statistics" / "profile.csv")
    friction = math.sqrt(summary["statistics"]["driving_force"][0])
    curves = (fold(1 - abs(profile["y"])) * friction * reynolds, fold(profile["u"]) / friction,
              *(np.sqrt(fold(profile[stress])) / friction for stress in ("uu", "vv", "ww")))
    return Measurement({"bulk velocity": 1 / friction, "peak u_rms": curves[2].max()}, summary,
                       curves)


def sphere(run):
    """A puff across the wake breaks the symmetry, and puts the side force along y."""
    _, summary = run("sphere", "sphere-300", {
        "constants.Re": 300, "initial.velocity": "[1, '0.5*exp(-(x - 1.5)^2 - y^2 - z^2)', 0]",
        "mesh.regions": "[{where: 'x > -0.9 && x < 4.5 && abs(y) < 0.9 && abs(z) < 0.9'}]",
        "time": "{end: 150}", "statistics.start": 100})
    force = summary["statistics"]["forces"]["sphere"]
    return Measurement({"drag": 8 / math.pi * force["mean"][0], "Strouhal": force["frequency"][1],
                        "side force": 8 / math.pi * abs(force["mean"][1])}, summary)


def cube_mesh():
    """Abaqus' format: cells of half the cube's edge, in a duct of 10 x 5 x 5."""
    numbers = {node: number for number, node in enumerate(np.ndindex(21, 11, 11), 1)}
    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    cells = [[numbers[i + x, j + y, k + z] for x, y, z in corners]
             for i, j, k in np.ndindex(20, 10, 10)
             if not (i in (6, 7) and j in (4, 5) and k in (4, 5))]
    return "\n".join([
        "*NODE", *(f"{number}, {i / 2 - 3.5}, {j / 2 - 2.5}, {k / 2 - 2.5}"
                   for (i, j, k), number in numbers.items()),
        "*ELEMENT, TYPE=C3D8",
        *(", ".join(map(str, [number, *cell])) for number, cell in enumerate(cells, 1)), ""])


def upstream_noise(folder):
    """The most by which the velocity leaves a smooth curve, at any output time from 10 on."""
    largest = 0
    for path in folder.glob("lines/history/*.csv"):
        table = read_columns(path)
        for time, component in itertools.product(set(table["time"][table["time"] >= 10]), "uvw"):
            line = table[table["time"] == time]
            smooth = np.polynomial.Chebyshev.fit(line["x"], line[component], 4)
            largest = max(largest, abs(line[component] - smooth(line["x"])).max())
    return largest


def cube(run, name, degree, settings):
    """At Re 10,000, with eight intervals along its edge."""
    with tempfile.TemporaryDirectory() as scratch:
        mesh = Path(scratch) / "cube.inp"
        mesh.write_text(cube_mesh())
        folder, summary = run(CUBE, f"cube-{degree}-{name}", {
            "mesh.file": mesh, "mesh.degree": degree, "mesh.refine": round(math.log2(4 / degree)),
            **settings})
    return Measurement({"noise": upstream_noise(folder),
                        "drag": 2 * summary["statistics"]["forces"]["cube"]["mean"][0]}, summary)
