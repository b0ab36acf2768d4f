"""Runs the program and the in-process benchmark for bench.py."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

OCTAFLOW = Path(os.environ["OCTAFLOW"])
SOURCE = Path(os.environ["OCTAFLOW_SOURCE"])
YARDSTICK = SOURCE / "tests/bench/yardstick.yaml"

CYCLES = "-pressure_pc_type mg"  # also where a box would be diagonalised
LEAN_CYCLES = f"{CYCLES} -pressure_lean_cycle"  # as on many ranks

Summary = dict[str, Any]


def launcher(ranks: int) -> list[str]:
    fits = ranks <= (os.cpu_count() or 1)
    return ["mpirun", "-n", str(ranks), *(["--bind-to", "core"] if fits else [])]


def run_into(folder: Path, case: Path, *settings: str, ranks: int = 2,
             only_core: int | None = None, options: str = "", program: Path = OCTAFLOW) -> Summary:
    """The run's summary, with the whole process's "wall" time and the mean of its "cells"."""
    start_with = launcher(ranks) if only_core is None else ["taskset", "-c", str(only_core)]
    command = [*start_with, str(program), "run", str(case), "--output", str(folder),
               "--overwrite", "--set", "output.format=none"]
    for setting in settings:
        command += ["--set", setting]
    start = time.perf_counter()
    subprocess.run(command, env={**os.environ, "PETSC_OPTIONS": options}, check=True,
                   stdout=subprocess.DEVNULL)
    wall = time.perf_counter() - start
    rows = (folder / "history.csv").read_text().splitlines()[1:]
    cells = sum(float(row.split(",")[3]) for row in rows) / len(rows)
    return {**json.loads((folder / "summary.json").read_text()), "wall": wall, "cells": cells}


def run(case: Path, *settings: str, ranks: int = 2, only_core: int | None = None,
        options: str = "", program: Path = OCTAFLOW) -> Summary:
    with tempfile.TemporaryDirectory() as scratch:
        return run_into(Path(scratch), case, *settings, ranks=ranks, only_core=only_core,
                        options=options, program=program)


def step_seconds(summary: Summary) -> float:
    seconds = summary["seconds"]
    return float((seconds["momentum"] + seconds["pressure"]) / summary["steps"])


def cell_step_nanoseconds(summary: Summary) -> float:
    """Of one core."""
    return float(1e9 * step_seconds(summary) * summary["ranks"] / summary["cells"])


def inside(measurement: str, case: Path, *settings: str, ranks: int = 2,
           options: str = "", start_with: list[str] | None = None) -> dict[str, list[float]]:
    """The options are PETSc's."""
    program = OCTAFLOW.parent / "tests/bench/solver-bench"
    command = [str(program), measurement, str(case), *settings]
    text = subprocess.run([*(start_with or launcher(ranks)), *command],
                          env={**os.environ, "PETSC_OPTIONS": options},
                          check=True, text=True, stdout=subprocess.PIPE).stdout
    return {name: [float(word) for word in words]
            for name, *words in map(str.split, text.splitlines())}
