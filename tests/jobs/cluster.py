"""A real one-node SLURM that nothing outside the test can reach."""

import contextlib
import os
import secrets
import subprocess
import tempfile
import time
from pathlib import Path

from namespaces import enter_namespaces
from program import OCTAFLOW

ADDRESS = "127.0.0.1"

CONFIGURATION = """\
ClusterName=test
SlurmctldHost=localhost({address})
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=10
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2,batch_sched_delay=0
MailProg=/bin/true
MinJobAge=3600
NodeName=localhost NodeAddr={address} Sockets=1 CoresPerSocket=2 ThreadsPerCore=2 RealMemory=16000
PartitionName=all Nodes=localhost Default=YES State=UP GraceTime=120
PartitionName=urgent Nodes=localhost State=UP PriorityTier=2
"""


def isolate():
    enter_namespaces(["slurmctld", "slurmd", "sbatch", "munged"], "slurm-wlm, munge")
    # Without an address besides 127.0.0.1, getaddrinfo takes IPv4 to be unavailable.
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
    subprocess.run(["hostname", "localhost"], check=True)
    os.environ["OMPI_MCA_oob_tcp_if_include"] = "lo"


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def wait_for(condition, what, timeout=300):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.05)
    return result


class Cluster:
    def __init__(self):
        self.scratch = tempfile.TemporaryDirectory(prefix="octaflow-slurm-")
        self.daemons = []
        folder = Path(self.scratch.name)
        folder.chmod(0o755)  # munged insists that its socket can be reached
        (folder / "spool").mkdir()
        key = folder / "munge.key"
        key.touch(mode=0o600)
        key.write_bytes(secrets.token_bytes(128))
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder, address=ADDRESS))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        self.launch("munged", "--foreground", f"--key-file={key}",
                    f"--socket={folder}/munge.socket", f"--pid-file={folder}/munge.pid",
                    f"--seed-file={folder}/munge.seed")
        wait_for((folder / "munge.socket").exists, "munged", timeout=30)
        self.launch("slurmctld", "-D")
        self.launch("slurmd", "-D", "-N", "localhost")
        wait_for(lambda: output_of("sinfo", "-h", "-o", "%T").strip() == "idle", "the node", 60)

    def launch(self, *command):
        self.daemons.append(subprocess.Popen(command, stdin=subprocess.DEVNULL))

    def stop(self):
        for daemon in reversed(self.daemons):
            daemon.terminate()
            daemon.wait(timeout=60)
        self.scratch.cleanup()

    def submit(self, script):
        return output_of("sbatch", "--parsable", script.name, cwd=script.parent).strip()

    def records(self, job):
        """What SLURM knows of a job, or of each job of an array."""
        lines = output_of("scontrol", "--oneliner", "show", "job", job).splitlines()
        return [dict(word.split("=", 1) for word in line.split() if "=" in word) for line in lines]

    def wait(self, job):
        wait_for(lambda: not output_of("squeue", "-h", "-j", job).strip(), f"job {job}", 600)
        return self.records(job)


def rank_ids(folder):
    """The solver's processes that work in a folder, among those of this test's namespace."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (process / "exe").samefile(OCTAFLOW) and (process / "cwd").samefile(folder):
                found.append(int(process.name))
    return found
