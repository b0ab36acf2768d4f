"""Each benchmark's published figures, and how to measure them on one mesh.

`run(case, name, settings)` runs a shipped case, or the text of one, and returns its folder and its
summary.
"""

import math
import tempfile
from dataclasses import dataclass

import exact_flows
import numpy as np

# Albensoeder and Kuhlmann 2005
CAVITY = {"least u": -0.2803833, "greatest v": 0.2466511, "least v": -0.4350186}
# Botella and Peyret 1998
SQUARE_CAVITY = {"least u": -0.3885698, "greatest v": 0.3769447, "least v": -0.5270771}
# van Rees et al. 2011
TAYLOR_GREEN = {"peak dissipation": 0.0128575, "its time": 8.97}
EARLY_DISSIPATION = {"at t = 1": 5.18821e-4, "at t = 2": 7.07564e-4, "at t = 3": 1.126517e-3}
# The same, at t = 0.5, 1, ... 12, in thousandths
DISSIPATION = [0.480, 0.519, 0.591, 0.708, 0.881, 1.127, 1.477, 2.066, 3.061, 4.127, 4.872, 5.531,
               6.625, 7.365, 8.730, 10.373, 11.921, 12.855, 11.729, 11.272, 10.893, 10.098, 9.208,
               8.361]
# Braack and Richter 2006
STEADY = {"drag": 6.185333, "lift": 0.009401, "pressure difference": 0.171007}
# FeatFlow 2014, level 6
SHEDDING = {"Strouhal": 0.30184, "peak drag": 3.22739, "peak lift": 0.98657}
# John 2004
PULSED = {"peak drag": 2.950921575, "peak lift": 0.47795}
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


def measure_cavity(folder, summary):
    vertical, horizontal = (read_columns(folder / "lines" / f"{line}.csv")
                            for line in ("vertical", "horizontal"))
    lines = vertical["y"], vertical["u"], horizontal["x"], horizontal["v"]
    return Measurement(cavity_extrema(*lines), summary, lines)


def cavity(run, cells):
    """At degree 1, with cells of 1/`cells` at the walls. The lines are sampled at their nodes."""
    mesh = {"mesh": "{box: {max: [1, 1, 0.5]}, block: 4, regions: "
                    "[{where: 'min(x, 1 - x, y, 1 - y, z) < 0.1', refine: 1}]}",
            "mesh.box.cells": [cells // 2, cells // 2, cells // 4], "time.step": "auto"}
    if cells % 32 == 0:  # the same leaves on each of these meshes
        mesh |= {"mesh.box.cells": [16, 16, 8], "mesh.refine": round(math.log2(cells / 32)),
                 "mesh.block": cells // 16}
    points = {f"monitors.lines.{line}.points": cells + 1 for line in ("vertical", "horizontal")}
    return measure_cavity(*run("cavity-benchmark", f"cavity-{cells}", mesh | points))


def graded_cavity(run, cells=None, ratio=None, ratio_along_z=None, step="longest"):
    """As shipped, or with other cells and other ratios."""
    if not cells:
        return measure_cavity(*run("cavity-benchmark", "cavity-graded", {}))
    ratios = ratio, ratio, ratio_along_z or ratio
    settings = {f"mesh.box.grading.{axis}.ratio": each for axis, each in zip("xyz", ratios)}
    settings |= {"mesh.box.cells": cells, "time.step": step}
    name = "-".join(map(str, ["cavity", *cells, *ratios, step]))
    return measure_cavity(*run("cavity-benchmark", name, settings))


def square_cavity(run, cells=None, ratio=None):
    """As shipped, or with so many cells along each side."""
    settings = {"mesh.box.cells": [cells] * 2,
                **{f"mesh.box.grading.{axis}.ratio": ratio for axis in "xy"}} if cells else {}
    return measure_cavity(*run("cavity-2d", f"cavity-2d-{cells}-{ratio}", settings))


def taylor_green(run, cells, degree, step="auto"):
    """The dissipation is the decay of the kinetic energy. "curve" is its relative L2 error."""
    folder, summary = run("taylor-green", f"taylor-green-{cells}-{degree}-{step}", {
        "mesh.box.cells": [cells] * 3, "mesh.degree": degree, "time.end": 12,
        "output.interval": 12, "time.step": step})
    history = read_columns(folder / "history.csv")
    times = np.arange(0.05, 12, 0.1)
    energies = (np.interp(times + shift, history["time"], history["kinetic_energy"])
                for shift in (-0.04, 0.04))
    rates = np.subtract(*energies) / 0.08
    when, peak = vertex(times, rates, rates.argmax())
    figures = dict(zip(TAYLOR_GREEN, (peak, when)))
    figures |= zip(EARLY_DISSIPATION, np.interp([1, 2, 3], times, rates))
    errors = 1e3 * np.interp(np.arange(1, 25) / 2, times, rates) - DISSIPATION
    figures["curve"] = np.linalg.norm(errors) / np.linalg.norm(DISSIPATION)
    return Measurement(figures, summary, (times[1:], rates[1:]))


def steady_cylinder(run, level, degree):
    summary = run("cylinder-3d", f"cylinder-3d-{level}-{degree}",
                  {"mesh.refine": level, "mesh.degree": degree})[1]
    force = np.array(summary["forces"]["cylinder"]["force"])
    drag, lift, _ = 2 * force / (0.2**2 * DIAMETER * 0.41)
    pressure = summary["probes"]["front"]["pressure"] - summary["probes"]["back"]["pressure"]
    return Measurement(dict(zip(STEADY, (drag, lift, pressure))), summary)


def coefficients(folder):
    """The times, and the drag and the lift of a 2D cylinder in a stream of mean speed 1."""
    forces = read_columns(folder / "forces.csv")
    return forces["time"], *(2 * forces[f"force_{axis}_cylinder"] / DIAMETER for axis in "xy")


def last_period(folder):
    """Times, drag and lift between the last two rises of the lift through zero, and the period."""
    time, drag, lift = coefficients(folder)
    rises = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))[-2:]
    start, end = (np.interp(0, lift[step:step + 2], time[step:step + 2]) for step in rises)
    steps = slice(rises[0], rises[1] + 2)
    return time[steps] - start, drag[steps], lift[steps], end - start


def shedding_cylinder(run, level, degree):
    folder, summary = run("cylinder-shedding", f"cylinder-shedding-{level}-{degree}",
                          {"mesh.refine": level, "mesh.degree": degree})
    time, drag, lift, period = last_period(folder)
    figures = dict(zip(SHEDDING, (DIAMETER / period, drag.max(), lift.max())))
    return Measurement(figures, summary, (time, drag, lift))


def pulsed_cylinder(run, level, degree):
    """2D-3: the inflow of 2D-2 rises from rest and falls again."""
    folder, summary = run("cylinder-shedding", f"cylinder-pulsed-{level}-{degree}", {
        "mesh.refine": level, "mesh.degree": degree, "initial": "null", "time.end": 8,
        "boundaries.inlet.velocity": '["4*peak*sin(pi*t/8)*y*(H - y)/H^2", 0]'})
    time, drag, lift = coefficients(folder)
    return Measurement(dict(zip(PULSED, (drag.max(), lift.max()))), summary, (time, drag, lift))


def flat_plate(run, is_coarse):
    """The friction is that from x = 0.1 to 1."""
    settings = {"mesh.box.cells": [16, 8]} if is_coarse else {}
    folder, summary = run("flat-plate", "flat-plate" + "-coarse" * is_coarse, settings)
    wall, reynolds = read_columns(folder / "lines" / "wall.csv"), 1e5
    friction = wall["u"] / (reynolds * wall["y"]) * np.sqrt(reynolds * wall["x"])
    drag = summary["forces"]["plate"]["force"][0] * math.sqrt(reynolds)
    return Measurement(dict(zip(BLASIUS, (drag, friction.min(), friction.max()))), summary)


def pipe_load_error(forces, viscosity=0.01):
    return {"drag": abs(forces["wall"]["force"][0] / (8 * math.pi * viscosity * 4) - 1)}


def couette_load_error(forces):
    torque = 16 * math.pi / 3 * 0.1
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
    settings = with_hanging_nodes("pipe", level) | {"constants.Re": 5, "mesh.degree": 1}
    return pipe_load_error(run("pipe", f"slow-pipe-{level}", settings)[1]["forces"], 1 / 5)["drag"]


def exact_flow(run, case, level, has_hanging_nodes, degree=1):
    """Its figures are errors."""
    load_error = EXACT_FLOWS[case][1]
    settings = with_hanging_nodes(case, level) if has_hanging_nodes else {"mesh.refine": level}
    summary = run(case, f"{case}-{level}-{degree}{'-hanging' * has_hanging_nodes}",
                  settings | {"mesh.degree": degree})[1]
    errors = {name: summary["errors"][f"{name}_l2"] for name in ("velocity", "pressure")}
    return Measurement(errors | load_error(summary["forces"]), summary)


def unsteady_flow(run, mesh, level, degree):
    """The L2 error of the velocity. `mesh` is a key of exact_flows.MESHES or PLANE_MESHES."""
    if mesh in exact_flows.PLANE_MESHES:
        case = exact_flows.drifting_vortices(mesh, level, degree)
        return run(case, f"unsteady-{mesh}-{level}-{degree}", {})[1]["errors"]["velocity_l2"]
    with tempfile.TemporaryDirectory() as folder:
        case = exact_flows.ethier_steinman(mesh, level, degree, folder)
        return run(case, f"unsteady-{mesh}-{level}-{degree}", {})[1]["errors"]["velocity_l2"]


def wave(run, cells, degree):
    """The Orr-Sommerfeld wave, on so many cells along and across the channel."""
    folder, summary = run(exact_flows.orr_sommerfeld(), f"wave-{cells[0]}-{cells[1]}-{degree}",
                          {"mesh.box.cells": [*cells], "mesh.degree": degree})
    return Measurement(exact_flows.measure_wave(read_columns(folder / "probes.csv")), summary)
