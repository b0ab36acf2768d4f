"""Runs the octaflow program in a scratch folder, and reads what it wrote."""

import contextlib
import csv
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

OCTAFLOW = os.environ["OCTAFLOW"]
SOURCE = Path(os.environ["OCTAFLOW_SOURCE"])
IS_LONG = bool(os.environ.get("OCTAFLOW_LONG"))

FINISHED, BAD_INPUT, DIVERGED, CANNOT_WRITE, STOPPED = 0, 2, 3, 4, 75


def long_only(test):
    """Leaves a test to `make check-long`. Its file must be in LONG_TESTS too."""
    return test if IS_LONG else None


def command_line(arguments, ranks=1):
    """One rank needs no launcher, and starts sooner without."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return launcher + [OCTAFLOW] + [str(argument) for argument in arguments]


def set_options(settings):
    """{"time.end": 2} as ["--set", "time.end=2"]."""
    return [word for key, value in (settings or {}).items() for word in ("--set", f"{key}={value}")]


def rank_ids(process):
    """The process ids of the ranks of a run that ProgramTest.start began."""
    if process.args[0] != "mpirun":
        return [process.pid]
    children = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == process.pid:
                children.append(int(stat.parent.name))
    return sorted(children)


def kill(process):
    """Ends such a run at once, with all its ranks."""
    if process.poll() is None:
        for rank in rank_ids(process):
            with contextlib.suppress(ProcessLookupError):
                os.kill(rank, signal.SIGKILL)
        process.kill()
    process.communicate()


def read_table(path):
    """A CSV file of numbers, as a list of values for each column's name."""
    with open(path, newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    if any(len(row) != len(names) for row in rows):
        raise ValueError(f"{path} has a row that does not match its header")
    return {name: [float(row[column]) for row in rows] for column, name in enumerate(names)}


class Results:
    """An output folder. `process` is the run that wrote it, with its stdout and stderr."""

    def __init__(self, folder, process=None):
        self.folder = Path(folder)
        self.process = process

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    @property
    def history(self):
        return self.table("history.csv")

    def table(self, name):
        return read_table(self.folder / name)

    @property
    def snapshots(self):
        """The time and the path of each entry in fields.pvd."""
        entries = ElementTree.parse(self.folder / "fields.pvd").iter("DataSet")
        return [(float(entry.get("timestep")), self.folder / entry.get("file"))
                for entry in entries]

    @property
    def checkpoints(self):
        """Oldest first."""
        return sorted(self.folder.glob("checkpoints/*.h5"))

    def contents(self):
        """The bytes of every file, by its path inside the folder."""
        return {str(path.relative_to(self.folder)): path.read_bytes()
                for path in self.folder.rglob("*") if path.is_file()}


class ProgramTest(unittest.TestCase):
    """Each test gets an empty `self.folder`, in which the program runs."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="octaflow-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        # A lone rank starts much sooner without Open MPI's daemon. All such ranks then have the
        # same job number, so those of other tests must not share their folder.
        session = tempfile.TemporaryDirectory(prefix="octaflow-mpi-")
        self.addCleanup(session.cleanup)
        self.lone_rank = {"OMPI_MCA_ess_singleton_isolated": "1",
                          "OMPI_MCA_orte_tmpdir_base": session.name}

    def write(self, name, content):
        """Writes text or bytes into the scratch folder, and returns the path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def start(self, *arguments, ranks=1, prefix=(), env=None, **options):
        """Begins a run that `finish` waits for. `prefix` goes before the launcher, `env` adds to
        the environment, and the other options are those of subprocess.Popen."""
        variables = {**os.environ, **(self.lone_rank if ranks == 1 else {}), **(env or {})}
        process = subprocess.Popen(
            [*prefix, *command_line(arguments, ranks)], cwd=self.folder,
            env=variables, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, encoding="utf-8", errors="replace", **options)
        self.addCleanup(lambda: process.stdout.closed or kill(process))
        return process

    def finish(self, process, status=FINISHED, timeout=300):
        """Waits for the run and checks its exit status, unless `status` is None."""
        stdout, stderr = process.communicate(timeout=timeout)
        if status is not None:
            self.assertEqual(process.returncode, status, f"{process.args}\n{stdout}\n{stderr}")
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def octaflow(self, *arguments, status=FINISHED, timeout=300, **options):
        """Runs any command to its end; returns a subprocess.CompletedProcess."""
        return self.finish(self.start(*arguments, **options), status, timeout)

    def run_case(self, case, *arguments, settings=None, output="out", **options):
        """Runs a case, given as a Path or as YAML text, and returns its Results."""
        path = case if isinstance(case, Path) else self.write("test.yaml", case)
        process = self.octaflow("run", path, "--output", output, *set_options(settings),
                                *arguments, **options)
        return Results(self.folder / output, process)

    def wait_until(self, condition, process, timeout=120):
        """Polls the condition for as long as the run lives."""
        deadline = time.monotonic() + timeout
        while not condition():
            if process.poll() is not None:
                self.fail(f"the run ended with {process.returncode}: {process.communicate()}")
            self.assertLess(time.monotonic(), deadline, "the run never got there")
            time.sleep(0.002)
