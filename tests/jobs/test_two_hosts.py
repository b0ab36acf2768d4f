"""Runs on two hosts, whose ranks reach each other only over TCP."""

import os
import signal
import unittest

import h5py
import numpy

from cluster import output_of, wait_for
from hosts import TwoHosts
from namespaces import enter_namespaces, skip
from program import (BAD_INPUT, CANNOT_WRITE, FINISHED, OCTAFLOW, STOPPED, ProgramTest, Results,
                     set_options)
from small_cases import CAVITY

TABLES = ["history.csv", "probes.csv", "forces.csv", "lines/history/vertical.csv"]
ENDLESS = {"time.end": 1e6, "checkpoint.interval": 0.05}


class OnTwoHosts(ProgramTest):
    def setUp(self):
        super().setUp()
        self.hosts = TwoHosts(self.folder)
        self.addCleanup(self.hosts.stop)
        self.write("test.yaml", CAVITY)
        self.results = Results(self.folder / "out")

    def begin(self, where, settings=None, output="out", mode="--restart"):
        """On one host with one rank, or on both with a pair of rank counts."""
        is_spread = isinstance(where, tuple)
        return self.start("run", "test.yaml", "--output", output, mode, *set_options(settings),
                          prefix=self.hosts.launcher(*where) if is_spread else where.prefix,
                          env={"OMPI_MCA_ess_singleton_isolated": str(int(not is_spread))})

    def begin_endless(self, where):
        process = self.begin(where, ENDLESS)
        self.wait_until(lambda: len(self.results.checkpoints) >= 2, process)
        return process

    def end_beyond_checkpoint(self):
        return {"time.end": (int(self.results.checkpoints[-1].stem[5:]) // 10 + 2) / 10}

    def assert_equals_run_on_one_host(self, settings, ranks, tolerance=1e-12):
        expected = self.run_case(CAVITY, "--overwrite", settings=settings, ranks=ranks,
                                 output="one-host")
        self.assertEqual(self.results.summary["status"], "finished")
        for name in TABLES:
            table = self.results.table(name)
            for column, values in expected.table(name).items():
                if tolerance <= 1e-12 or column != "pressure_iterations":
                    numpy.testing.assert_allclose(table[column], values, tolerance, tolerance,
                                                  err_msg=f"{name}: {column}")
        self.assertEqual([(time, path.name) for time, path in self.results.snapshots],
                         [(time, path.name) for time, path in expected.snapshots])
        self.assertTrue(all(path.exists() for _, path in self.results.snapshots))
        with h5py.File(self.results.checkpoints[-1]) as found, \
                h5py.File(expected.checkpoints[-1]) as wanted:
            for axis in "xyz":
                numpy.testing.assert_allclose(found[f"fields/velocity_{axis}"],
                                              wanted[f"fields/velocity_{axis}"], 0, tolerance)

    def test_the_answer_is_that_of_one_host(self):
        adapting = {"adapt": "{every: 3, max_refine: 2, max_cells: 4000}", "time.scheme": "imex"}
        for ranks, settings in ((1, 1), {}), ((1, 2), adapting):
            before = self.hosts.second.bytes_received()
            self.finish(self.begin(ranks, settings, mode="--overwrite"))
            self.assertEqual(self.results.summary["ranks"], sum(ranks))
            self.assertGreater(self.hosts.second.bytes_received() - before, 1e6)
            self.assert_equals_run_on_one_host(settings, sum(ranks))

    def test_a_stopped_run_continues_on_other_hosts(self):
        process = self.begin_endless((1, 1))
        self.hosts.second.send(signal.SIGUSR1, OCTAFLOW)
        self.finish(process, STOPPED)
        for where in self.hosts.second, (2, 1):
            steps, end = self.results.summary["steps"], self.end_beyond_checkpoint()
            continued = self.finish(self.begin(where, end))
            self.assertIn(f"from out/checkpoints/step-{steps:010}.h5", continued.stdout)
            self.assertNotIn("warning", continued.stderr)
        self.assert_equals_run_on_one_host(end, 2, tolerance=1e-7)

    def check_loss_of(self, lost):
        process = self.begin_endless((1, 1))
        lost.lose_power()
        for host in self.hosts.first, self.hosts.second:
            wait_for(lambda: not host.processes(OCTAFLOW), "the end of the ranks", timeout=60)
        self.assertNotIn(self.finish(process, None, timeout=60).returncode, (FINISHED, STOPPED))
        newest, end = self.results.checkpoints[-1], self.end_beyond_checkpoint()
        survivor = self.hosts.first if lost is self.hosts.second else self.hosts.second
        continued = self.octaflow("run", "test.yaml", "--output", "out", "--restart",
                                  *set_options(end), ranks=2, prefix=survivor.prefix)
        self.assertIn(f"from out/checkpoints/{newest.name}", continued.stdout)
        self.assertNotIn("warning", continued.stderr)
        self.assert_equals_run_on_one_host(end, 2)

    def test_losing_the_second_host_ends_the_job_and_loses_nothing(self):
        self.check_loss_of(self.hosts.second)

    def test_losing_the_host_of_the_launcher_and_the_lock_does_so_too(self):
        self.check_loss_of(self.hosts.first)

    def test_a_run_on_the_other_host_cannot_enter_the_folder(self):
        first = self.begin_endless(self.hosts.first)
        refusal = self.finish(self.begin(self.hosts.second, mode="--overwrite"), BAD_INPUT)
        self.assertIn(f"in use by another run (process {first.pid} on first)", refusal.stderr)
        self.write("out/STOP", "")
        self.finish(first, STOPPED)
        self.assertEqual(self.results.history["step"],
                         list(range(1, self.results.summary["steps"] + 1)))

    def test_a_folder_that_one_host_lacks_is_refused_before_the_first_step(self):
        (self.folder / "scratch").mkdir()
        output_of(*self.hosts.second.prefix, "mount", "-t", "tmpfs", "none", "scratch")
        errors = self.finish(self.begin((1, 1), output="scratch/out"), CANNOT_WRITE, 60).stderr
        self.assertRegex(errors, "cannot write scratch/out/.*the host second does not see it")
        self.assertEqual(os.listdir(self.folder / "scratch"), [])


if __name__ == "__main__":
    if not os.path.exists("/dev/fuse"):
        skip("needs /dev/fuse")
    enter_namespaces(["bindfs", "nsenter"], "bindfs")
    unittest.main(verbosity=2)
