"""When the chain requeues itself. The solver is real; scontrol is a stand-in."""

import os
import shutil
import signal
import subprocess
import unittest

from cluster import rank_ids
from program import BAD_INPUT, DIVERGED, FINISHED, STOPPED, ProgramTest, Results
from templates import CASE, fill_in

ENDLESS = "(--set time.end=1e5)"

SCONTROL = """\
#!/bin/sh
[ "$1" = show ] || { echo "$@" >>requests; exit; }
echo "   PreemptEligibleTime=2024-05-01T10:00:00 PreemptTime=$(cat preempted || echo None)"
"""


class Chain(ProgramTest):
    def begin(self, restart_count=0, **variables):
        self.write("cavity.yaml", CASE)
        self.write("bin/scontrol", SCONTROL).chmod(0o755)
        script = self.write("chain.sbatch", fill_in("chain", launcher="(mpirun)", **variables))
        environment = {**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}",
                       "SLURM_JOB_ID": "17", "SLURM_NTASKS": "1",
                       "SLURM_RESTART_COUNT": str(restart_count)}
        self.write("bin/mpirun", '#!/bin/sh\nshift 2\nexec "$@"\n').chmod(0o755)
        job = subprocess.Popen(["bash", script], cwd=self.folder, env=environment, text=True,
                               stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                               start_new_session=True)
        self.addCleanup(lambda: job.poll() is None and os.killpg(job.pid, signal.SIGKILL))
        return job

    def begin_endless(self, **options):
        job = self.begin(options=ENDLESS, **options)
        self.wait_until((self.folder / "cavity.out/history.csv").exists, job)
        return job

    def check_ending(self, job, status, requeues):
        self.finish(job, status, timeout=60)
        requests = self.folder / "requests"
        self.assertEqual(requests.read_text() if requests.exists() else "",
                         "requeue 17\n" if requeues else "")

    def test_time_limit_requeues(self):
        job = self.begin_endless()
        job.send_signal(signal.SIGUSR1)
        self.check_ending(job, STOPPED, requeues=True)
        self.assertEqual(Results(self.folder / "cavity.out").summary["status"], "stopped")
        self.assertFalse((self.folder / "cavity.out/STOP").exists())

    def test_wall_time_of_the_case_requeues(self):
        job = self.begin(options="(--set time.end=1e5 --set checkpoint.wall_time=00:00:01)")
        self.check_ending(job, STOPPED, requeues=True)

    def test_last_allowed_job_ends_the_chain(self):
        job = self.begin_endless(restart_count=2, max_jobs=3)
        job.send_signal(signal.SIGUSR1)
        self.check_ending(job, STOPPED, requeues=False)

    def test_stop_file_ends_the_chain(self):
        job = self.begin_endless()
        self.write("cavity.out/STOP", "")
        self.check_ending(job, STOPPED, requeues=False)

    def test_cancelling_ends_the_chain(self):
        job = self.begin_endless()
        os.killpg(job.pid, signal.SIGTERM)
        self.check_ending(job, STOPPED, requeues=False)

    def test_preemption_requeues_however_it_ends_the_ranks(self):
        for number, status in (signal.SIGTERM, STOPPED), (signal.SIGKILL, 128 + signal.SIGKILL):
            job = self.begin_endless()
            self.write("preempted", "2024-05-01T11:00:00")
            for rank in rank_ids(self.folder):
                os.kill(rank, number)
            self.check_ending(job, status, requeues=True)
            shutil.rmtree(self.folder / "cavity.out")
            (self.folder / "requests").unlink()

    def test_run_that_finishes_in_its_grace_time_ends_the_chain(self):
        self.write("preempted", "2024-05-01T11:00:00")
        self.check_ending(self.begin(), FINISHED, requeues=False)

    def test_crash_ends_the_chain(self):
        job = self.begin_endless()
        for rank in rank_ids(self.folder):
            os.kill(rank, signal.SIGKILL)
        self.check_ending(job, 128 + signal.SIGKILL, requeues=False)

    def test_finished_run_ends_the_chain(self):
        self.check_ending(self.begin(), FINISHED, requeues=False)

    def test_diverged_run_ends_the_chain(self):
        job = self.begin(options="(--set time.step=5 --set time.end=1e4 --set constants.Re=1e4)")
        self.check_ending(job, DIVERGED, requeues=False)

    def test_bad_input_ends_the_chain(self):
        self.check_ending(self.begin(case_file="absent.yaml"), BAD_INPUT, requeues=False)


if __name__ == "__main__":
    unittest.main()
