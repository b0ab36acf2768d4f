"""Unrefined meshes from a file, for bench.py."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from runs import SOURCE, YARDSTICK, run, step_seconds
from stretch import node_step

BENCH = SOURCE / "tests/bench"

# What unstructured.geo is asked for, then the degree, a stable step and the count of steps.
VARIANTS = {"split tetrahedra": (200000, False, 1, 9e-4, 200),
            "paved layers": (180000, True, 1, 3e-3, 200),
            "split tetrahedra at degree 4": (2600, False, 4, 7e-5, 300),
            "paved layers at degree 4": (4000, True, 4, 9e-4, 300)}


def make_mesh(folder: Path, cells: int, has_layers: bool) -> Path:
    file = folder / "unstructured.msh"
    subprocess.run(["gmsh", "-3", "-v", "1", "-setnumber", "cells", str(cells), "-setnumber",
                    "layers", str(int(has_layers)), str(BENCH / "unstructured.geo"),
                    "-o", str(file)], check=True)
    return file


def unstructured() -> Iterator[tuple[str, str]]:
    if not shutil.which("gmsh"):
        yield "Unstructured meshes", "install Gmsh to measure"
        return
    yield "A node and step without refinement, on one rank", "over that of the uniform cavity"
    for name, (cells, has_layers, degree, step, steps) in VARIANTS.items():
        with tempfile.TemporaryDirectory() as folder:
            file = make_mesh(Path(folder), cells, has_layers)
            before = node_step(YARDSTICK)
            summary = run(BENCH / "unstructured.yaml", f"mesh.file={file}", f"mesh.degree={degree}",
                          f"constants={{step: {step}, steps: {steps}}}", ranks=1)
        factor = step_seconds(summary) / summary["nodes"] / ((before + node_step(YARDSTICK)) / 2)
        yield (f"… {name}, {summary['cells']:,.0f} cells",
               f"{factor:.1f} times; {summary['pressure_iterations']:.2f} iterations a step")
