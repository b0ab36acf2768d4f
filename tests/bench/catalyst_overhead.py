"""What it costs to hand the flow over to Catalyst: the cavity on 64^3 cells and two ranks, with a
script that does nothing, every 10 steps. Prints medians, and fails above 10% of the stepping time.

    tests/support/run-script tests/bench/catalyst_overhead.py build/octaflow
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

LIMIT = 0.10
STEPS, EVERY = 200, 10

CASE = f"""\
mesh:
  box: {{min: [0, 0, 0], max: [1, 1, 1], cells: [64, 64, 64]}}
fluid: {{viscosity: 0.001}}
boundaries:
  ymax: {{type: velocity, velocity: [1, 0, 0]}}
  default: {{type: wall}}
time: {{step: 0.005, end: {STEPS} * 0.005}}
output: {{format: none}}
"""

SCRIPT = """\
from paraview import simple
grid = simple.TrivialProducer(registrationName="grid")

def catalyst_execute(info):
    pass
"""


def measure(program: Path, folder: Path, *options: str) -> dict[str, float]:
    subprocess.run(["mpirun", "-n", "2", str(program), "run", "case.yaml", "--output", "out",
                    "--overwrite", *options], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    summary = json.loads((folder / "out/summary.json").read_text(encoding="utf-8"))
    seconds = summary["seconds"]
    return {"setup": seconds["setup"], "stepping": seconds["momentum"] + seconds["pressure"],
            "insitu": seconds["insitu"], "output": seconds["output"],
            "megabytes": summary["peak_memory_bytes"] / 1e6}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    options = {"plain": [],
               "catalyst": ["--set", f"catalyst={{scripts: [idle.py], every: {EVERY}}}"]}
    runs: dict[str, list[dict[str, float]]] = {name: [] for name in options}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "case.yaml").write_text(CASE, encoding="utf-8")
        (folder / "idle.py").write_text(SCRIPT, encoding="utf-8")
        for _ in range(arguments.repeats):
            for name in options:
                runs[name].append(measure(arguments.program.resolve(), folder, *options[name]))

    for name, figures in runs.items():
        print(f"{name:9}", *(f"{key} {statistics.median(run[key] for run in figures):.3f} "
                             for key in figures[0]))
    # Both times come from one run, so that the machine's drift between runs cancels.
    share = statistics.median(run["insitu"] / run["stepping"] for run in runs["catalyst"])
    print(f"The hand-over adds {share:.1%} to the stepping time; the limit is {LIMIT:.0%}.")
    return 0 if share < LIMIT else 1


if __name__ == "__main__":
    sys.exit(main())
