"""Checks the model of doc/performance.md against steps between two hosts, for bench.py.

The model adds a time for each message and reduction, and one for each byte. Both are measured by a
bare exchange, and the steps over shared memory give the work.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from runs import LEAN_CYCLES, SOURCE, YARDSTICK, inside

sys.path += [str(SOURCE / "tests/jobs"), str(SOURCE / "tests/support")]
from hosts import TwoHosts  # noqa: E402
from namespaces import enter_namespaces  # noqa: E402

LINKS = {"bare TCP": [], "TCP at 1 Gbit/s": "tbf rate 1gbit burst 16kb latency 50ms".split()}
ROUNDS = range(5)


def exchange(launcher: list[str] | None) -> tuple[float, float]:
    """The seconds for a message, and for a byte."""
    message, byte = zip(*(inside("exchange", YARDSTICK, start_with=launcher)["exchange"]
                          for _ in ROUNDS))
    return min(message), min(byte)


def step(cells: int, launcher: list[str] | None) -> list[float]:
    mesh = f"mesh={{box: {{max: [1, 1, 2], cells: {[cells, cells, 2 * cells]}}}, block: 16}}"
    return inside("counts", YARDSTICK, mesh, f"constants={{n: {cells}, steps: 160}}",
                  options=LEAN_CYCLES, start_with=launcher)["counts"]


def compare(name: str, launcher: list[str]) -> None:
    near, far = exchange(None), exchange(launcher)
    print(f"{name}|{1e6 * far[0]:.1f} µs a message; {1e-9 / far[1]:.2f} GB/s")
    for cells in 32, 64:
        rounds = [(step(cells, None), step(cells, launcher)) for _ in ROUNDS]
        work, measured = (min(counts[-1] for counts in each) for each in zip(*rounds))
        _, messages, sent, reductions, *_ = rounds[0][0]
        model = work + (messages + reductions) * (far[0] - near[0]) + sent * (far[1] - near[1])
        print(f"… a step with {cells}³ cells on each host|{1e3 * measured:.2f} ms; the model "
              f"{1e3 * model:.2f}; over shared memory {1e3 * work:.2f}")


def main() -> None:
    enter_namespaces(["bindfs", "nsenter", "tc"], "bindfs")
    with tempfile.TemporaryDirectory() as folder:
        hosts = TwoHosts(Path(folder))
        try:
            for name, shaping in LINKS.items():
                for host in (hosts.first, hosts.second) if shaping else ():
                    subprocess.run([*host.prefix, "tc", "qdisc", "replace", "dev", "wire", "root",
                                    *shaping], check=True)
                # Each host sees both cores, and would bind its rank to the first.
                compare(name, [*hosts.launcher(1, 1), "--bind-to", "none", "-x", "PETSC_OPTIONS"])
        finally:
            hosts.stop()


if __name__ == "__main__":
    main()
