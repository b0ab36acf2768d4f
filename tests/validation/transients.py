#!/usr/bin/python3
"""Steps and L2 errors of viscous transients with exact solutions, for three choices of scheme."""

import json
import subprocess

from runs import parse_arguments, print_table

WAVE = "exp(-10*y)*sin(2*t - 10*y)"
MODES = " + ".join(f"sin({n}*pi*y)*exp(-({n}*pi)^2*t)/{n}^3" for n in (1, 3, 5))

# The grading along y, the viscosity, the end, the exact velocity, and the rest of the case.
FLOWS = {
    "Stokes' first problem": ({"ratio": 10, "towards": "min"}, 0.01, 1, "erfc(5*y/sqrt(t))", {
        "boundaries": {"ymin": {"type": "velocity", "velocity": [1, 0, 0]},
                       "ymax": {"type": "wall"}}}),
    "Stokes' second problem": ({"ratio": 10, "towards": "min"}, 0.01, 5, WAVE, {
        "initial": {"velocity": [WAVE, 0, 0]},
        "boundaries": {"default": {"type": "velocity", "velocity": [WAVE, 0, 0]}}}),
    "starting channel": ({"ratio": 3, "towards": "both"}, 1, 0.15,
                         f"4*y*(1 - y) - 32/pi^3*({MODES})",
                         {"fluid": {"viscosity": 1, "force": [8, 0, 0]}}),
    "decay by e³": ("s", 1, "3/pi^2", "exp(3 - pi^2*t)*sin(pi*y)",
                    {"initial": {"velocity": ["exp(3)*sin(pi*y)", 0, 0]}})}
SCHEMES = "explicit-star", "imex", "auto"


def measure(arguments, flow, degree, scheme):
    grading, viscosity, end, exact, rest = FLOWS[flow]
    box = {"cells": [4, 64, 4] if degree == 1 else [1, 8, 1], "periodic": ["x", "z"],
           "grading": {"y": grading}}
    case = {"mesh": {"degree": degree, "box": box}, "fluid": {"viscosity": viscosity},
            "boundaries": {"default": {"type": "wall"}}, "time": {"end": end, "scheme": scheme},
            "exact": {"velocity": [exact, 0, 0]}, "output": {"format": "none"}, **rest}
    path = arguments.folder / "transient.yaml"
    path.write_text(json.dumps(case))
    subprocess.run([arguments.program, "run", path, "--output", path.with_suffix(""),
                    "--overwrite"], check=True, stdout=subprocess.DEVNULL)
    summary = json.loads((path.with_suffix("") / "summary.json").read_text())
    return f"{summary['errors']['velocity_l2']:.1e} in {summary['steps']:,}"


def main():
    arguments = parse_arguments(__doc__, FLOWS)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    print_table(["flow", "degree", *(f"`{scheme}`" for scheme in SCHEMES)],
                [[flow, degree, *(measure(arguments, flow, degree, scheme) for scheme in SCHEMES)]
                 for flow in arguments.only for degree in (1, 4)])


if __name__ == "__main__":
    main()
