"""Time to a given accuracy, and the costs of degree 4 and 2D, for bench.py. Runs have one rank."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

from runs import CYCLES, OCTAFLOW, SOURCE, YARDSTICK, Summary, inside, run, run_into
from stretch import SOURCE_TERM

sys.path.append(str(SOURCE / "tests/validation"))
import benchmarks  # noqa: E402

Rows = Iterator[tuple[str, str]]


def node_step_seconds(case: Path, *settings: str, program: Path = OCTAFLOW) -> float:
    summary = run(case, *settings, ranks=1, program=program)
    seconds = summary["seconds"]["total"] - summary["seconds"]["setup"]
    return float(seconds / summary["nodes"] / summary["steps"])


def unit_seconds() -> float:
    program = os.environ.get("OCTAFLOW_UNIT")
    if not program:
        sys.exit("set OCTAFLOW_UNIT to the program that commit 11e3f14 builds")
    return node_step_seconds(YARDSTICK, program=Path(program))


def shipped_runner(scratch: Path, *last: str) -> Callable[..., tuple[Path, Summary]]:
    """What a benchmark takes as `run`. The last settings win over its own."""
    def run_shipped(case: str, name: str, settings: dict[str, Any]) -> tuple[Path, Summary]:
        folder = scratch / name
        own = [f"{key}={value}" for key, value in settings.items()]
        return folder, run_into(folder, SOURCE / "cases" / f"{case}.yaml", *own, *last, ranks=1)
    return run_shipped


def in_units(measure: Callable[..., Any], *arguments: Any) -> tuple[dict[str, float], str]:
    """A benchmark's figures, and the median of its costs. Each is against the unit measured before
    and after it."""
    walls, units = [], [unit_seconds()]
    with tempfile.TemporaryDirectory() as scratch:
        for _ in range(3):
            found = measure(shipped_runner(Path(scratch)), *arguments)
            walls.append(found.summary["wall"])
            units.append(unit_seconds())
    costs = sorted(2 * wall / sum(units[i:i + 2]) for i, wall in enumerate(walls))
    return found.figures, (f"{median(walls):.1f} s; {costs[1]:.2g} units ({costs[0]:.2g} to "
                           f"{costs[2]:.2g}) of {1e9 * median(units):.0f} ns")


def errors(figures: dict[str, float], published: dict[str, float]) -> str:
    return ", ".join(f"{name} {figures[name] / value - 1:+.3%}"
                     for name, value in published.items())


def accuracy() -> Rows:
    for cells, step in (14, "longest"), (16, "longest"), (14, "auto"):
        figures, cost = in_units(benchmarks.taylor_green, cells, 4, step)
        yield (f"Taylor-Green to t = 12, {cells}³ cells of degree 4, step {step}",
               f"curve {figures['curve']:.1%}; {cost}")
    four_layers = [8, 8, 4], 2.5, 2.5
    for name, mesh in (("as shipped", ()), ("on four layers", four_layers),
                       ("on four layers, step auto", (*four_layers, "auto"))):
        figures, cost = in_units(benchmarks.graded_cavity, *mesh)
        yield f"Cavity to t = 40, {name}", f"{errors(figures, benchmarks.CAVITY)}; {cost}"
    figures, cost = in_units(benchmarks.steady_cylinder, 0, 4)
    yield "Cylinder 3D-1Z", f"{errors(figures, benchmarks.STEADY)}; {cost}"


def longest() -> Rows:
    """The steps that it saves, and what it does to the errors."""
    cases: tuple[tuple[str, Callable[..., Any], dict[str, float], tuple[int, ...]], ...] = (
        ("Square cavity", benchmarks.square_cavity, benchmarks.SQUARE_CAVITY, ()),
        ("Cylinder 3D-1Z", benchmarks.steady_cylinder, benchmarks.STEADY, (0, 4)),
        ("Cylinder 2D-2", benchmarks.shedding_cylinder, benchmarks.SHEDDING, (0, 4)),
        ("Cylinder 2D-3", benchmarks.pulsed_cylinder, benchmarks.PULSED, (0, 4)))
    for name, measure, published, arguments in cases:
        for step in "auto", "longest":
            with tempfile.TemporaryDirectory() as scratch:
                found = measure(shipped_runner(Path(scratch), f"time.step={step}"), *arguments)
            yield (f"{name}, step {step}",
                   f"{errors(found.figures, published)}; {found.summary['steps']} steps; "
                   f"{found.summary['wall']:.1f} s")


def degrees() -> Rows:
    def box(degree: int) -> tuple[Path, list[str]]:
        return YARDSTICK, [f"mesh.degree={degree}", f"mesh.box.cells={[64 // degree] * 3}",
                           "time={step: 0.001, end: 0.2, scheme: explicit-star}"]
    curved = ["mesh.refine=1", "time={step: 2e-4, end: 0.04, scheme: explicit-star}", "exact=null"]
    variants = {**{f"box, degree {degree}": box(degree) for degree in (1, 2, 4, 8)},
                "pipe, degree 4": (SOURCE / "cases/pipe.yaml", curved)}
    for name, (case, settings) in variants.items():
        costs = [node_step_seconds(case, *settings) / unit_seconds() for _ in range(5)]
        yield f"A node and step: {name}", f"{median(costs):.2f} units"
    for intervals in 32, 64, 128, 256:
        mesh = f"mesh={{degree: 4, box: {{cells: {[intervals // 4] * 3}}}}}"
        count = inside("iterations", YARDSTICK, SOURCE_TERM, mesh, ranks=1,
                       options=CYCLES)["iterations"][0]
        summary = run(YARDSTICK, mesh, "time={step: 1e-4, end: 5e-4}", ranks=1)
        yield (f"Degree 4 on {intervals}³ intervals",
               f"{count:.0f} iterations to 1e-8; "
               f"{summary['peak_memory_bytes'] / summary['nodes']:.0f} bytes a node")


def plane() -> Rows:
    square = ["mesh.box={cells: [512, 512]}", "boundaries.ymax.velocity=[1, 0]",
              "time={step: 2e-4, end: 0.04, scheme: explicit-star}"]
    costs = [node_step_seconds(YARDSTICK, *square) / unit_seconds() for _ in range(3)]
    yield "A node and step: 512² box", f"{median(costs):.2f} units"
    for name, measure, published, arguments in (
            ("Square cavity", benchmarks.square_cavity, benchmarks.SQUARE_CAVITY, ()),
            ("Cylinder 2D-2", benchmarks.shedding_cylinder, benchmarks.SHEDDING, (0, 4)),
            ("Cylinder 2D-3", benchmarks.pulsed_cylinder, benchmarks.PULSED, (0, 4))):
        figures, cost = in_units(measure, *arguments)
        yield name, f"{errors(figures, published)}; {cost}"
