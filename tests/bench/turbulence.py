"""What a model and the statistics add to a step, for bench.py."""

from collections.abc import Iterator
from statistics import median

from runs import SOURCE, YARDSTICK, Summary, run

CHANNEL = ["time={end: 2, step: 0.005}", "statistics=null", "output.surfaces=null"]
CASES = {"channel": (SOURCE / "cases/channel.yaml", CHANNEL), "cavity": (YARDSTICK, [])}
OPTIONS = ["turbulence.model=vreman", "turbulence.model=wale", "statistics.start=0"]


def whole_step_seconds(summary: Summary) -> float:
    """The statistics count as output."""
    return float((summary["seconds"]["total"] - summary["seconds"]["setup"]) / summary["steps"])


def turbulence() -> Iterator[tuple[str, str]]:
    for name, (case, settings) in CASES.items():
        rounds = [[whole_step_seconds(run(case, *settings, *option, ranks=1))
                   for option in ([], *([each] for each in OPTIONS))] for _ in range(5)]
        for i, option in enumerate(OPTIONS, 1):
            yield (f"A step of the {name} with {option}",
                   f"{median(row[i] / row[0] for row in rounds):.2f} times")
