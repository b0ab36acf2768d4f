"""Submits every job template to a real SLURM."""

import contextlib
import os
import signal
import unittest
from pathlib import Path

from cluster import Cluster, isolate, output_of, rank_ids, wait_for
from program import OCTAFLOW, ProgramTest, Results, read_table
from templates import CASE, fill_in

SRUN, MPIRUN = "(srun --mpi=pmix)", "(mpirun)"
LONG = {"time.end": 30}
LONG_OPTIONS = "(--set time.end=30)"

# SLURM looks at the clock every 30 s, so this signal comes within a minute of the start.
EARLY_SIGNAL = {"time": "3:00", "signal": "B:USR1@130"}


class Templates(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.cluster = Cluster()
        cls.addClassCleanup(cls.cluster.stop)

    def submit(self, name, directives=None, **variables):
        self.write("cavity.yaml", CASE)
        text = fill_in(name, {"ntasks": 2, **(directives or {})}, **variables)
        return self.cluster.submit(self.write(f"{name}.sbatch", text))

    def logs(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.log")))

    def wait(self, job, state="COMPLETED", status=0):
        records = self.cluster.wait(job)
        for record in records:
            self.assertEqual((record["JobState"], record["ExitCode"]), (state, f"{status}:0"),
                             self.logs())
        return records

    def assert_equals_plain_run(self, output, settings=None):
        plain = self.run_case(CASE, "--overwrite", settings=settings, ranks=2)
        job = Results(self.folder / output)
        self.assertEqual((job.summary["status"], job.summary["ranks"]), ("finished", 2))
        for name in ("history.csv", "probes.csv"):
            expected, table = plain.table(name), job.table(name)
            for column, values in expected.items():
                self.assertEqual(len(table[column]), len(values))
                self.assertLess(max(abs(a - b) for a, b in zip(table[column], values)), 1e-12)

    def wait_for_steps(self):
        history = self.folder / "cavity.out/history.csv"
        wait_for(lambda: history.exists() and history.read_text().count("\n") > 5, "some steps")

    @contextlib.contextmanager
    def frozen_ranks(self):
        """Makes a short run as slow as a long one."""
        self.wait_for_steps()
        ranks = rank_ids(self.folder)
        self.assertEqual(len(ranks), 2)
        for rank in ranks:
            os.kill(rank, signal.SIGSTOP)
        try:
            yield
        finally:
            for rank in ranks:
                os.kill(rank, signal.SIGCONT)

    def test_single_run_with_either_launcher(self):
        for index, launcher in enumerate((SRUN, MPIRUN)):
            record, = self.wait(self.submit("single", launcher=launcher, output=f"'run {index}'"))
            # Two ranks have both cores, with two threads each.
            self.assertEqual((record["NumCPUs"], record["MinMemoryCPU"]), ("4", "1G"))
            self.assert_equals_plain_run(f"run {index}")

    def check_chain(self, launcher):
        job = self.submit("chain", EARLY_SIGNAL, launcher=launcher, options=LONG_OPTIONS)
        with self.frozen_ranks():
            wait_for((self.folder / "cavity.out/STOP").exists, "SLURM's signal")
        wait_for(lambda: self.cluster.records(job)[0]["Restarts"] == "1", "the requeueing")
        stopped = Results(self.folder / "cavity.out").summary
        self.assertEqual(stopped["status"], "stopped")
        self.assertTrue(0 < stopped["time"] < LONG["time.end"])
        self.wait(job)
        self.assertIn("chain: job 2", self.logs())
        self.assert_equals_plain_run("cavity.out", LONG)

    def test_chain_with_srun(self):
        self.check_chain(SRUN)

    def test_chain_with_mpirun(self):
        self.check_chain(MPIRUN)

    def test_preempted_chain_continues_from_the_step_that_it_had_reached(self):
        job = self.submit("chain", options=LONG_OPTIONS)
        with self.frozen_ranks():
            urgent = output_of("sbatch", "--parsable", "--partition=urgent", "--exclusive",
                               "--wrap=true", cwd=self.folder).strip()
            wait_for(lambda: self.cluster.records(job)[0]["PreemptTime"] != "None",
                     "the preemption")
        wait_for(lambda: self.logs().count("chain: ") > 1, "the first job's end")
        self.assertIn("chain: preempted", self.logs())
        self.assertEqual(Results(self.folder / "cavity.out").summary["reason"], "signal")
        self.wait(urgent)
        record, = self.wait(job)
        self.assertEqual((record["Restarts"], record["PreemptTime"]), ("1", "None"))
        self.assertIn("Restart     from", self.logs())
        self.assert_equals_plain_run("cavity.out", LONG)

    def test_cancelled_chain_leaves_a_checkpoint_and_stays_cancelled(self):
        job = self.submit("chain", options="(--set time.end=1e5)")
        self.wait_for_steps()
        output_of("scancel", job)
        record, = self.cluster.wait(job)
        self.assertEqual((record["JobState"], record["Restarts"]), ("CANCELLED", "0"))
        self.assertEqual(Results(self.folder / "cavity.out").summary["status"], "stopped")
        self.assertTrue(list(self.folder.glob("cavity.out/checkpoints/*")))

    def test_failed_chain_ends(self):
        record, = self.wait(self.submit("chain", case_file="absent.yaml"), "FAILED", 2)
        self.assertEqual(record["Restarts"], "0")

    def test_sweep(self):
        self.assertEqual(len(self.wait(self.submit("sweep", values="(10 100/3 200)"))), 3)
        for value, name in (("10", "10"), ("100/3", "100_3"), ("200", "200")):
            self.assert_equals_plain_run(f"sweep/Re-{name}", {"constants.Re": value})

    def test_scaling_study(self):
        for launcher in (SRUN, MPIRUN):
            self.wait(self.submit("scaling", launcher=launcher, rank_counts="(1 2)"))
            table = read_table(self.folder / "scaling/scaling.csv")
            summaries = [Results(self.folder / f"scaling/ranks-{n}").summary for n in (1, 2)]
            self.assertEqual([summary["ranks"] for summary in summaries], [1, 2])
            self.assertEqual((table["ranks"], table["steps"]), ([1, 2], [100, 100]))
            one, two = (summary["seconds"]["momentum"] + summary["seconds"]["pressure"]
                        + summary["seconds"]["adapt"] for summary in summaries)
            self.assertAlmostEqual(table["speedup"][1] * two / one, 1, places=4)
            self.assertAlmostEqual(table["efficiency"][1] * 2 * two / one, 1, places=4)

    @unittest.skipUnless(Path(OCTAFLOW).with_name("octaflow-catalyst.so").exists(), "no plug-in")
    def test_insitu_with_either_launcher(self):
        self.octaflow("new", "insitu")
        for index, launcher in enumerate((SRUN, MPIRUN)):
            self.wait(self.submit("insitu", launcher=launcher, every=15, output=f"run{index}",
                                  scripts="slice.py,vortices.py"))
            pictures = sorted(path.name for path in self.folder.glob(f"run{index}/catalyst/*"))
            self.assertEqual(pictures, [f"{name}_{step:06d}.png" for name in ("slice", "vortices")
                                        for step in (0, 15, 20)])
            self.assert_equals_plain_run(f"run{index}")


if __name__ == "__main__":
    isolate()
    unittest.main(verbosity=2)
