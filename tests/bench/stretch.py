"""The solvers on thin cells, for bench.py."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from runs import CYCLES, SOURCE, YARDSTICK, inside, run, step_seconds

Rows = Iterator[tuple[str, str]]
BENCH = SOURCE / "tests/bench"
STRETCHES, RANKS = (1, 10, 100, 1000), (1, 2, 3, 8)
SOURCE_TERM = "initial.pressure=cos(3*x + y)*sin(2*z + 1) + sin(1e4*x + 1e5*y^2 + 3e4*x*z + 7e3*z)"


def wall_layer(folder: Path, stretch: int) -> str:
    file = folder / f"wall-layer-{stretch}.msh"
    subprocess.run(["gmsh", "-3", "-v", "1", "-setnumber", "stretch", str(stretch),
                    str(BENCH / "wall-layer.geo"), "-o", str(file)], check=True)
    return f"mesh.file={file}"


def graded_box(axes: str, degree: int, stretch: int) -> str:
    """Of 32³ intervals. Its widest cells are cubes."""
    cells = 32 // degree
    depth = sum(stretch ** (-i / (cells - 1)) for i in range(cells)) / cells
    grading = ", ".join(f"{axis}: {{ratio: {stretch}, towards: min}}" for axis in axes)
    return (f"mesh={{degree: {degree}, box: {{cells: {[cells] * 3}, grading: {{{grading}}}, "
            f"max: {[depth if axis in axes else 1 for axis in 'xyz']}}}}}")


def most_iterations(case: Path, *settings: str, options: str = "") -> str:
    found = [inside("iterations", case, SOURCE_TERM, *settings, ranks=ranks, options=options)
             for ranks in RANKS]
    return f"{max(each['iterations'][0] for each in found):.0f}"


def stretch() -> Rows:
    yield (f"Iterations to 1e-8 from zero, the most on {RANKS} ranks",
           f"at stretches of {STRETCHES}")
    for degree in 1, 4:
        for name, axes, options in (("box graded along y and z", "yz", ""),
                                    ("the same by cycles", "yz", CYCLES),
                                    ("box graded along y, by cycles", "y", CYCLES)):
            yield f"… degree {degree}, {name}", ", ".join(
                most_iterations(YARDSTICK, graded_box(axes, degree, each), options=options)
                for each in STRETCHES)
        if not shutil.which("gmsh"):
            yield f"… degree {degree}, curved wall layer", "install Gmsh to measure"
            continue
        with tempfile.TemporaryDirectory() as folder:
            yield f"… degree {degree}, curved wall layer", ", ".join(
                most_iterations(BENCH / "wall-layer.yaml", wall_layer(Path(folder), each),
                                f"mesh.degree={degree}", f"mesh.refine={2 if degree == 1 else 0}")
                for each in STRETCHES)


def node_step(case: Path, *settings: str) -> float:
    summary = run(case, *settings, ranks=1)
    return float(step_seconds(summary) / summary["nodes"])


def thin() -> Rows:
    graded = BENCH / "graded.yaml"
    explicit = "time={scheme: explicit-star, step: 5e-6, end: steps*5e-6}"
    corners = ("mesh.box.periodic=[x]", "mesh.box.max=[12, 1, 3]",
               "mesh.box.grading.z={ratio: 1000, towards: both}",
               "initial.velocity=['(1 - y^2)*sin(pi*z/3)*(1 + 0.3*sin(pi*x/6)*cos(pi*z/3))', 0, 0]")
    with tempfile.TemporaryDirectory() as folder:
        variants = {"graded box, explicit-star": (graded, [explicit]),
                    "graded box, imex": (graded, []),
                    "box graded along two axes, explicit-star": (graded, [explicit, *corners]),
                    "box graded along two axes, imex": (graded, [*corners])}
        if shutil.which("gmsh"):
            variants["curved wall layer, imex"] = (BENCH / "wall-layer.yaml",
                                                   [wall_layer(Path(folder), 1000)])
        costs = [[node_step(case, *settings)
                  for case, settings in [(YARDSTICK, []), *variants.values()]] for _ in range(3)]
    yield "A node and step at 1000:1, on one rank", "over that of the uniform cavity"
    for i, name in enumerate(variants, 1):
        yield f"… {name}", f"{median(row[i] / row[0] for row in costs):.1f} times"
