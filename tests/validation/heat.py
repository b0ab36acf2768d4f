#!/usr/bin/python3
"""Makes the tables of natural convection in doc/validation.md."""

import math

from benchmarks import read_columns, vertex
from runs import beside, parse_arguments, print_table, runner

PRANDTL = 0.71
WIDTH = 2 * math.pi / 3.117

# Le Quere, Comput. Fluids 20 (1991); Tric, Labrosse and Betrouni, Int. J. Heat Mass Transfer 43
# (2000); Chandrasekhar, Hydrodynamic and Hydromagnetic Stability (1961); Clever and Busse,
# J. Fluid Mech. 65 (1974).
SQUARE = {"Nu": 8.8252, "u": 64.83, "v": 220.6}
CUBE = {"Nu": 4.3370}
ONSET = {"Ra": 1707.762}
ROLLS = {"Nu": 2.116}


def peak(line, name):
    return vertex(line["distance"], line[name], line[name].argmax())[1]


def square(run, cells=8, degree=4):
    folder, summary = run("heated-cavity", f"square-{cells}-{degree}",
                          {"mesh.box.cells": [cells] * 2, "mesh.degree": degree})
    unit = math.sqrt(1e6 * PRANDTL)
    return {"Nu": -unit * summary["scalars"]["T"]["fluxes"]["xmin"],
            "u": unit * peak(read_columns(folder / "lines/vertical.csv"), "u"),
            "v": unit * peak(read_columns(folder / "lines/horizontal.csv"), "v")}, summary


def cube(run, cells, degree):
    """Half of it, up to its plane of symmetry."""
    _, summary = run("heated-cavity", f"cube-{cells}-{degree}", {
        "constants.Ra": 1e5, "mesh.degree": degree, "mesh.box.max": [1, 1, 0.5],
        "mesh.box.cells": [cells, cells, cells // 2],
        "mesh.box.grading": "{x: &both {ratio: 2, towards: both}, y: *both}",
        "scalars.T.buoyancy": [0, 1, 0], "boundaries.zmax": "{type: slip}", "monitors": "null",
        "time.steady": 1e-4})
    flux = summary["scalars"]["T"]["fluxes"]["xmin"]
    return {"Nu": -2 * math.sqrt(1e5 * PRANDTL) * flux}, summary


def layer(cells, degree):
    return {"mesh.box.cells": [2 * cells, cells], "mesh.degree": degree}


def onset(run, cells, degree):
    """Where the rate of growth passes through zero, between a run on each side."""
    low, high, rates = 1680, 1740, []
    for rayleigh in (low, high):
        folder, summary = run("rayleigh-benard", f"onset-{cells}-{degree}-{rayleigh}", {
            **layer(cells, degree), "constants.Ra": rayleigh, "time": "{end: 2}"})
        history = read_columns(folder / "history.csv")
        times, energies = history["time"], history["kinetic_energy"]
        middle = next(index for index, time in enumerate(times) if time > 1)
        rates.append(math.log(energies[-1] / energies[middle]) / (times[-1] - times[middle]))
    return {"Ra": low - rates[0] * (high - low) / (rates[1] - rates[0])}, summary


def rolls(run, cells=4, degree=4):
    _, summary = run("rayleigh-benard", f"rolls-{cells}-{degree}", layer(cells, degree))
    return {"Nu": -summary["scalars"]["T"]["fluxes"]["ymin"] / WIDTH}, summary


STUDIES = {"square": (square, SQUARE, [(8, 4), (6, 4), (12, 4), (16, 2), (32, 1), (64, 1)]),
           "cube": (cube, CUBE, [(4, 4), (6, 4), (12, 2)]),
           "onset": (onset, ONSET, [(4, 4), (2, 4), (8, 2), (16, 1), (32, 1)]),
           "rolls": (rolls, ROLLS, [(4, 4), (8, 4)])}


def main():
    arguments = parse_arguments(__doc__, STUDIES)
    for name in arguments.only:
        study, published, meshes = STUDIES[name]
        rows = []
        for mesh in meshes:
            figures, summary = study(runner(arguments), *mesh)
            rows.append([*mesh, *(beside(figures, published, key, 4 if key == "Nu" else 2)
                                  for key in published), f"{summary['steps']:,}"])
        print_table(["cells", "degree", *published, "steps"], rows)


if __name__ == "__main__":
    main()
