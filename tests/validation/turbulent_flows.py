"""The turbulent and unsteady 3D benchmarks. `run` is that of benchmarks.py."""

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
SPHERE = {"drag": 0.656, "Strouhal": 0.137}

CHANNEL_395 = {"mesh.box.cells": [16, 12, 16], "mesh.box.grading.y.ratio": 10, "time.end": 200,
               "statistics.start": 80}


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
