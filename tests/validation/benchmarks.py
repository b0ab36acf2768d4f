"""Each benchmark's published figures, and how to measure them on one mesh.

`run(case, name, settings)` runs a shipped case and returns its folder and its summary.
"""

import math
from dataclasses import dataclass

import numpy as np

# Albensoeder and Kuhlmann 2005
CAVITY = {"least u": -0.2803833, "greatest v": 0.2466511, "least v": -0.4350186}
# van Rees et al. 2011
TAYLOR_GREEN = {"peak dissipation": 0.0128575, "its time": 8.97}
EARLY_DISSIPATION = {"at t = 1": 5.18821e-4, "at t = 2": 7.07564e-4, "at t = 3": 1.126517e-3}
# Braack and Richter 2006
STEADY = {"drag": 6.185333, "lift": 0.009401, "pressure difference": 0.171007}
# FeatFlow 2014, level 6
SHEDDING = {"Strouhal": 0.30184, "peak drag": 3.22739, "peak lift": 0.98657}
# Blasius 1908: the drag times sqrt(Re), and the wall's shear stress times sqrt(Re x)
BLASIUS = {"drag": 0.664115, "least friction": 0.332057, "greatest friction": 0.332057}

DIAMETER = 0.1


@dataclass
class Measurement:
    figures: dict  # by the names of the published ones
    summary: dict
    curves: tuple = ()


def read_columns(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def vertex(places, values, index):
    """The place and the value of the vertex of the parabola through three samples."""
    parabola = np.polyfit(places[index - 1:index + 2], values[index - 1:index + 2], 2)
    place = -parabola[1] / (2 * parabola[0])
    return place, np.polyval(parabola, place)


def cavity_extrema(y, u, x, v):
    found = vertex(y, u, u.argmin()), vertex(x, v, v.argmax()), vertex(x, v, v.argmin())
    return {name: value for name, (_, value) in zip(CAVITY, found)}


def cavity(run, cells):
    """With cells of 1/`cells` at the walls. The lines are sampled at their nodes."""
    mesh = {"mesh.refine": 0, "mesh.box.cells": [cells // 2, cells // 2, cells // 4]}
    if cells % 32 == 0:  # the same leaves on each of these meshes
        mesh = {"mesh.refine": round(math.log2(cells / 32)), "mesh.block": cells // 16}
    points = {f"monitors.lines.{line}.points": cells + 1 for line in ("vertical", "horizontal")}
    folder, summary = run("cavity-benchmark", f"cavity-{cells}", mesh | points)
    vertical, horizontal = (read_columns(folder / "lines" / f"{line}.csv")
                            for line in ("vertical", "horizontal"))
    lines = vertical["y"], vertical["u"], horizontal["x"], horizontal["v"]
    return Measurement(cavity_extrema(*lines), summary, lines)


def taylor_green(run, cells):
    """The dissipation is the decay of the kinetic energy."""
    folder, summary = run("taylor-green", f"taylor-green-{cells}", {
        "mesh.box.cells": [cells] * 3, "time.end": 12, "output.interval": 12})
    history = read_columns(folder / "history.csv")
    times = np.arange(0.05, 12, 0.1)
    energies = (np.interp(times + shift, history["time"], history["kinetic_energy"])
                for shift in (-0.04, 0.04))
    rates = np.subtract(*energies) / 0.08
    when, peak = vertex(times, rates, rates.argmax())
    figures = dict(zip(TAYLOR_GREEN, (peak, when)))
    figures |= zip(EARLY_DISSIPATION, np.interp([1, 2, 3], times, rates))
    return Measurement(figures, summary, (times[1:], rates[1:]))


def steady_cylinder(run, level):
    summary = run("cylinder-3d", f"cylinder-3d-{level}", {"mesh.refine": level})[1]
    force = np.array(summary["forces"]["cylinder"]["force"])
    drag, lift, _ = 2 * force / (0.2**2 * DIAMETER * 0.41)
    pressure = summary["probes"]["front"]["pressure"] - summary["probes"]["back"]["pressure"]
    return Measurement(dict(zip(STEADY, (drag, lift, pressure))), summary)


def last_period(folder):
    """Times, drag and lift between the last two rises of the lift through zero, and the period."""
    forces = read_columns(folder / "forces.csv")
    thickness = 0.5
    time = forces["time"]
    drag, lift = (2 * forces[f"force_{axis}_cylinder"] / (DIAMETER * thickness) for axis in "xy")
    rises = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))[-2:]
    start, end = (np.interp(0, lift[step:step + 2], time[step:step + 2]) for step in rises)
    steps = slice(rises[0], rises[1] + 2)
    return time[steps] - start, drag[steps], lift[steps], end - start


def shedding_cylinder(run, level):
    """The coarsest mesh takes longer to become periodic."""
    folder, summary = run("cylinder-shedding", f"cylinder-shedding-{level}",
                          {"mesh.refine": level, "time.end": 15 if level == 1 else 5})
    time, drag, lift, period = last_period(folder)
    figures = dict(zip(SHEDDING, (DIAMETER / period, drag.max(), lift.max())))
    return Measurement(figures, summary, (time, drag, lift))


def flat_plate(run, is_coarse):
    """The friction is that from x = 0.1 to 1."""
    settings = {"mesh.box.cells": [16, 8, 1]} if is_coarse else {}
    folder, summary = run("flat-plate", "flat-plate" + "-coarse" * is_coarse, settings)
    wall, reynolds = read_columns(folder / "lines" / "wall.csv"), 1e5
    friction = wall["u"] / (reynolds * wall["y"]) * np.sqrt(reynolds * wall["x"])
    drag = summary["forces"]["plate"]["force"][0] * math.sqrt(reynolds)
    return Measurement(dict(zip(BLASIUS, (drag, friction.min(), friction.max()))), summary)


def pipe_load_error(forces, viscosity=0.01):
    return {"drag": abs(forces["wall"]["force"][0] / (8 * math.pi * viscosity * 4) - 1)}


def couette_load_error(forces):
    torque = 16 * math.pi / 3 * 0.1 * 2
    return {"torque": max(abs(forces[name]["torque"][2] / (sign * torque) - 1)
                          for name, sign in (("inner", -1), ("outer", 1)))}


# The part that is refined once more for hanging nodes, and the relative error of a load.
EXACT_FLOWS = {"pipe": ("x > 1.7 && x < 1.9 && y > 0.05", pipe_load_error),
               "couette": ("y > 0.1 && y < 0.4*x", couette_load_error)}


def with_hanging_nodes(case, level):
    """Settings that give the same leaves at every level."""
    return {"mesh.refine": level, "mesh.block": 2**level,
            "mesh.regions": f'[{{where: "{EXACT_FLOWS[case][0]}"}}]'}


def slow_pipe_drag_error(run, level):
    """At Re 5, with hanging nodes."""
    settings = with_hanging_nodes("pipe", level) | {"constants.Re": 5}
    return pipe_load_error(run("pipe", f"slow-pipe-{level}", settings)[1]["forces"], 1 / 5)["drag"]


def exact_flow(run, case, level, has_hanging_nodes):
    """Its figures are errors."""
    load_error = EXACT_FLOWS[case][1]
    settings = with_hanging_nodes(case, level) if has_hanging_nodes else {"mesh.refine": level}
    summary = run(case, f"{case}-{level}{'-hanging' * has_hanging_nodes}", settings)[1]
    errors = {name: summary["errors"][f"{name}_l2"] for name in ("velocity", "pressure")}
    return Measurement(errors | load_error(summary["forces"]), summary)
