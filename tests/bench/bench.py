"""Prints the figures of doc/performance.md. usage: bench.py [PART]...

Run it on an idle machine. Rows that are compared are measured in turn, several times, and the
median ratio is given.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import icofoam
from accuracy import accuracy, degrees, longest, plane
from runs import (CYCLES, LEAN_CYCLES, SOURCE, YARDSTICK, cell_step_nanoseconds, inside, run,
                  step_seconds)
from stretch import stretch, thin
from turbulence import turbulence
from unstructured import unstructured

Rows = Iterator[tuple[str, str]]
ROUNDS = range(5)


def yardstick() -> Rows:
    for cells, steps in (64, 200), (128, 20):
        size = (f"constants.n={cells}", f"constants.steps={steps}")
        ours = [run(YARDSTICK, *size) for _ in range(3)]
        seconds = median(summary["wall"] for summary in ours)
        name = f"Cavity, {cells}³, {steps} steps, whole process"
        if shutil.which("icoFoam"):
            step = 0.32 / cells
            with tempfile.TemporaryDirectory() as folder:
                theirs = icofoam.run(Path(folder),
                                     icofoam.case_files(cells, 2, step, steps * step, None))
            yield name, f"{seconds:.2f} s; icoFoam {theirs:.1f} s; {theirs / seconds:.1f} times"
        else:
            yield name, f"{seconds:.2f} s; install OpenFOAM to compare"
        tight = run(YARDSTICK, *size, "pressure.tolerance=1e-10")["kinetic_energy"]
        yield ("… its energy against a pressure tolerance of 1e-10",
               f"off by {abs(ours[0]['kinetic_energy'] / tight - 1):.0e}")


def compare(variants: dict[str, tuple[Path, list[str]]]) -> Rows:
    """Costs for each cell and step, beside the yardstick's."""
    costs = [[cell_step_nanoseconds(run(case, *settings))
              for case, settings in [(YARDSTICK, []), *variants.values()]] for _ in ROUNDS]
    yield "A cell and step on one core: uniform box", f"{median(row[0] for row in costs):.0f} ns"
    for i, name in enumerate(variants, 1):
        yield (f"… {name}", f"{median(row[i] for row in costs):.0f} ns; "
                            f"{median(row[i] / row[0] for row in costs):.2f} times")


def meshes() -> Rows:
    yield from compare({
        "three levels under the lid": (YARDSTICK, [
            "constants.n=32", "time={step: 0.00125, end: 0.2}",
            "mesh.regions=[{boundary: ymax, refine: 2}]"]),
        "cylinder mesh, a quarter of it prisms": (SOURCE / "cases/cylinder-3d.yaml", [
            "mesh.refine=3", "mesh.degree=1",
            "time={end: 0.15, scheme: explicit-star}"]),
        "pipe, two thirds of it curved": (SOURCE / "cases/pipe.yaml", [
            "mesh.refine=4", "mesh.degree=1", "mesh.block=8",
            "time={end: 0.02, scheme: explicit-star}"])})


def schemes() -> Rows:
    short = ["constants.steps=30"]
    yield from compare({
        "explicit-star, order 1": (YARDSTICK, ["time.order=1", "time.convection=divergence",
                                               *short]),
        **{name: (YARDSTICK, [f"time.scheme={name}", *short])
           for name in ("explicit", "imex", "implicit")}})


def multigrid() -> Rows:
    found = inside("multigrid", YARDSTICK, "initial.velocity=['sin(9*x*y) + z^2', 0, 0]",
                   options=CYCLES)
    (ours, our_count), (theirs, their_count) = found["geometric"], found["algebraic"]
    yield ("Pressure solve to 1e-6 from zero, 64³",
           f"{1e3 * ours:.1f} ms in {our_count:.0f} iterations; GAMG {1e3 * theirs:.0f} ms in "
           f"{their_count:.0f}; {theirs / ours:.0f} times")


# Floating-point operations and bytes for each cell, counted in the source. A block of 16 has 1.2
# nodes a cell and one of 8 has 1.42; a curved node has 24 bytes of position and 52 of stencil,
# and a prism's layer has 80 bytes a node of symmetric rows and 144 of derivatives.
BOX_WORK = {"stiffness": (22 * 1.2, 16), "gradient": (29 * 1.2, 32), "divergence": (33 * 1.2, 32),
            "momentum": (204 * 1.2, 48), "momentum_kernel": (204 * 1.2, 48)}
# For each interval at degree 4: 0.85 lines of an element, and for the momentum its survey.
SPECTRAL_WORK = {"stiffness": (38 * 0.85, 16), "gradient": (33 * 0.85, 32),
                 "divergence": (41 * 0.85, 32), "momentum": (326 * 0.85 + 30, 48),
                 "momentum_kernel": (326 * 0.85 + 30, 48)}
PRISM_WORK = {"stiffness": (43 * 1.42, 16 + 13), "gradient": (61 * 1.42, 32 + 36),
              "divergence": (64 * 1.42, 32 + 36), "momentum": (504 * 1.42, 48 + 36)}
CURVED_WORK = {"stencil": (78 * 1.42, 16 + 74), "stiffness": (940, 16 + 34),
               "gradient": (852, 32 + 34), "divergence": (856, 32 + 34),
               "momentum": (3168, 48 + 34)}


def kernels() -> Rows:
    box = inside("kernels", YARDSTICK, "constants.n=192")
    bandwidth, flops = box["bytes_per_second"][0], box["flops_per_second"][0]
    yield "One core of two at work", f"triad {bandwidth / 1e9:.0f} GB/s; {flops / 1e9:.0f} Gflop/s"
    spectral = inside("kernels", YARDSTICK, "constants.n=48", "mesh.degree=4")
    slab = f"mesh={{file: '{SOURCE}/meshes/annulus.msh', refine: 6, block: 8}}"
    curved = inside("kernels", YARDSTICK, slab, "boundaries={default: {type: wall}}")
    prism = {name: curved[f"prism_{name}"] for name in PRISM_WORK}
    for kind, found, work in (("box", box, BOX_WORK), ("degree 4", spectral, SPECTRAL_WORK),
                              ("prism", prism, PRISM_WORK), ("curved", curved, CURVED_WORK)):
        for name, (operations, traffic) in work.items():
            limit, bound = max((operations / flops, "arithmetic"), (traffic / bandwidth, "memory"))
            yield (f"… {kind} {name}", f"{1e9 * found[name][0]:.1f} ns a cell; "
                                       f"{limit / found[name][0]:.0%} of the {bound} roof")


def sizes() -> Rows:
    costs = []
    for cells, steps in (64, 200), (128, 60), (256, 40), (64, 200):
        summary = run(YARDSTICK, f"constants.n={cells}", f"constants.steps={steps}")
        costs.append(cell_step_nanoseconds(summary))
        memory = summary["peak_memory_bytes"]
        yield (f"Cavity, {cells}³",
               f"{costs[-1]:.0f} ns a cell and step; {memory / 1e9:.2f} GB, "
               f"{memory / summary['cells']:.0f} bytes a cell; set-up "
               f"{summary['seconds']['setup'] / step_seconds(summary):.0f} steps")
    yield "… 256³ over 64³", f"{2 * costs[2] / (costs[0] + costs[3]):.2f} times"


def ranks() -> Rows:
    """Two separate runs at once show what the machine's second core is worth at the moment."""
    for cells, steps in (64, 200), (128, 30):
        size = (f"constants.n={cells}", f"constants.steps={steps}")
        gains, ceilings = [], []
        for _ in ROUNDS:
            alone = step_seconds(run(YARDSTICK, *size, ranks=1))
            gains.append(alone / step_seconds(run(YARDSTICK, *size)))
            with ThreadPoolExecutor() as pool:
                pair = [pool.submit(run, YARDSTICK, *size, only_core=core) for core in (0, 1)]
            ceilings.append(2 * alone / max(step_seconds(each.result()) for each in pair))
        yield (f"Steps on two ranks against one, {cells}³",
               f"{median(gains):.2f} times as fast; two separate runs {median(ceilings):.2f}")


def counts() -> Rows:
    work = median(step_seconds(run(YARDSTICK, ranks=1, options=CYCLES)) for _ in ROUNDS)
    yield "A step with V-cycles on 64³ cells and one rank", f"{1e3 * work:.1f} ms"
    for count, boxes in ((1, (1, 1, 1)), (2, (1, 1, 2)), (4, (1, 2, 2)), (8, (2, 2, 2)),
                         (16, (2, 2, 4)), (64, (4, 4, 4))):
        mesh = f"mesh.box={{max: {list(boxes)}, cells: {[64 * n for n in boxes]}}}"
        iterations, messages, sent, reductions, memory, _ = inside(
            "counts", YARDSTICK, mesh, "constants.steps=32", ranks=count,
            options=LEAN_CYCLES)["counts"]
        yield (f"A step with 64³ cells on each of {count} ranks",
               f"{iterations:.1f} iterations; {messages:.0f} messages; {sent / 1e3:.0f} kB; "
               f"{reductions:.1f} reductions; {memory / 1e6:.0f} MB")


def network() -> Rows:
    """In a process of its own, which enters namespaces."""
    text = subprocess.run([sys.executable, str(SOURCE / "tests/bench/network.py")], text=True,
                          stdout=subprocess.PIPE).stdout
    for line in text.splitlines():
        name, _, result = line.partition("|")
        yield name, result


def adaptivity() -> Rows:
    case = SOURCE / "tests/bench/vortex.yaml"
    adaptive, uniform = run(case), run(case, "adapt.every=0", "mesh.refine=2")
    # The time for the errors is no part of either run.
    spent = [each["seconds"]["total"] - each["seconds"]["output"] for each in (adaptive, uniform)]
    errors = [each["errors"]["velocity_l2"] for each in (adaptive, uniform)]
    yield ("Vortex on three levels against the finest mesh",
           f"{errors[0] / errors[1]:.3f} of the error; {adaptive['cells'] / uniform['cells']:.2f} "
           f"of the cells; {spent[0] / spent[1]:.2f} of the time ({spent[1]:.0f} s)")
    yield "… adapting every 20 steps", f"{adaptive['seconds']['adapt'] / spent[0]:.1%} of the run"


PARTS: dict[str, Callable[[], Rows]] = {part.__name__: part for part in (
    accuracy, longest, degrees, plane, yardstick, meshes, schemes, multigrid, stretch, thin,
    kernels, sizes, unstructured, ranks, counts, network, adaptivity, turbulence)}


def main(names: list[str]) -> None:
    if not set(names) <= set(PARTS):
        sys.exit(f"the parts are: {' '.join(PARTS)}")
    print("| measurement | result |\n| --- | --- |")
    for name in names or PARTS:
        for row in PARTS[name]():
            print("| {} | {} |".format(*row), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
