"""What the scripts behind doc/validation.md share. Runs are kept, so a second call only reports."""

import argparse
import json
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]


def parse_arguments(description, studies):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("program", help="the octaflow to run")
    parser.add_argument("folder", type=Path, help="for the runs and the plots")
    parser.add_argument("--ranks", default="2")
    parser.add_argument("--only", choices=studies, nargs="+", default=list(studies))
    parser.add_argument("--finest", type=int, default=99, help="leave out higher mesh.refine")
    return parser.parse_args()


def runner(arguments):
    """The `run` of benchmarks.py. It runs a case unless that has finished before."""
    def run(case, name, settings):
        folder = arguments.folder / name
        summary = folder / "summary.json"
        if not summary.exists() or json.loads(summary.read_text())["status"] != "finished":
            options = [f"--set={key}={value}" for key, value in settings.items()]
            path = SOURCE / "cases" / f"{case}.yaml"
            if "\n" in case:
                path = arguments.folder / f"{name}.yaml"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(case)
            subprocess.run(["mpirun", "-n", arguments.ranks, arguments.program, "run",
                            path, "--output", folder, "--overwrite",
                            "--set=output.format=none", *options],
                           check=True, stdout=subprocess.DEVNULL)
        return folder, json.loads(summary.read_text())
    return run


def beside(figures, published, name, digits):
    return f"{figures[name]:.{digits}f} ({100 * (figures[name] / published[name] - 1):+.2f}%)"


def steps_and_seconds(summary):
    return [f"{summary['steps']:,}", f"{summary['seconds']['total']:.0f}"]


def print_table(heads, rows):
    for row in (heads, ["---"] * len(heads), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)
