"""Runs OpenFOAM's icoFoam on the lid-driven cube at Re 1000, with its usual solver settings."""

import os
import re
import subprocess
import time
from pathlib import Path
from typing import Any

WALLS = "(0 3 2 1) (4 5 6 7) (0 4 7 3) (1 2 6 5) (0 1 5 4)"


def render(entries: dict[str, Any]) -> str:
    return "\n".join(f"{key} {{\n{render(value)}\n}}" if isinstance(value, dict)
                     else f"{key} {value};" for key, value in entries.items())


def case_files(cells: int, ranks: int, step: float, end: float,
               write_interval: float | None) -> dict[str, dict[str, Any]]:
    corners = " ".join(f"({x} {y} {z})" for z in (0, 1)
                       for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
    multigrid = {"solver": "GAMG", "smoother": "GaussSeidel", "tolerance": 1e-6}
    return {
        "system/blockMeshDict": {
            "vertices": f"({corners})",
            "blocks": f"(hex (0 1 2 3 4 5 6 7) ({cells} {cells} {cells}) simpleGrading (1 1 1))",
            "boundary": "(moving {type wall; faces ((2 3 7 6));} "
                        f"fixed {{type wall; faces ({WALLS});}})"},
        "system/controlDict": {
            "startFrom": "startTime", "startTime": 0, "stopAt": "endTime", "endTime": end,
            "deltaT": step, "writeControl": "runTime", "writeInterval": write_interval or 10 * end},
        "system/decomposeParDict": {
            "method": "simple", "numberOfSubdomains": ranks, "coeffs": {"n": f"(1 1 {ranks})"}},
        "system/fvSchemes": {
            f"{term}Schemes": {"default": scheme} for term, scheme in {
                "ddt": "backward", "grad": "Gauss linear", "div": "Gauss linear",
                "laplacian": "Gauss linear orthogonal", "interpolation": "linear",
                "snGrad": "orthogonal"}.items()},
        "system/fvSolution": {
            "solvers": {
                "p": {**multigrid, "relTol": 0.05}, "pFinal": {**multigrid, "relTol": 0},
                "U": {"solver": "smoothSolver", "smoother": "symGaussSeidel", "tolerance": 1e-5,
                      "relTol": 0}},
            "PISO": {"nCorrectors": 2, "nNonOrthogonalCorrectors": 0, "pRefCell": 0,
                     "pRefValue": 0}},
        "constant/transportProperties": {"nu": 0.001},
        "0/U": {
            "dimensions": "[0 1 -1 0 0 0 0]", "internalField": "uniform (0 0 0)",
            "boundaryField": {"moving": {"type": "fixedValue", "value": "uniform (1 0 0)"},
                              "fixed": {"type": "noSlip"}}},
        "0/p": {
            "dimensions": "[0 2 -2 0 0 0 0]", "internalField": "uniform 0",
            "boundaryField": {name: {"type": "zeroGradient"} for name in ("moving", "fixed")}},
    }


def environment() -> dict[str, str]:
    """Debian's package works without its set-up script, if told where its files are."""
    return {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}


def call(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, env=environment(), check=True, text=True,
                          capture_output=True).stdout


def run(folder: Path, files: dict[str, dict[str, Any]]) -> float:
    """The wall time of the solver alone: meshing and decomposing are left out."""
    classes = {"0/U": "volVectorField", "0/p": "volScalarField"}
    for name, entries in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        header = {"version": "2.0", "format": "ascii", "class": classes.get(name, "dictionary"),
                  "object": path.name}
        path.write_text(render({"FoamFile": header, **entries}) + "\n")
    call(folder, "blockMesh")
    call(folder, "decomposePar")
    ranks = files["system/decomposeParDict"]["numberOfSubdomains"]
    start = time.perf_counter()
    log = call(folder, "mpirun", "-n", str(ranks), "icoFoam", "-parallel")
    seconds = time.perf_counter() - start
    control = files["system/controlDict"]
    if len(re.findall("^Time = ", log, re.M)) != round(control["endTime"] / control["deltaT"]):
        raise RuntimeError(f"icoFoam did not take all its steps:\n{log[-2000:]}")
    return seconds
