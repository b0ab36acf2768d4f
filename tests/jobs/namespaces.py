"""Cuts a test off from the machine's network."""

import os
import shutil
import subprocess
import sys

SKIPPED = 77


def skip(reason):
    print(f"skipped: {reason}")
    sys.exit(SKIPPED)


def enter_namespaces(programs, packages):
    """Starts this test again with only a loopback network, and with mounts and process ids of its
    own, so that whatever it starts ends when it does."""
    if os.environ.get("OCTAFLOW_TEST_ISOLATED"):
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        return
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    unshare = ["unshare", "--net", "--uts", "--pid", "--fork", "--mount-proc", "--kill-child"]
    if not all(map(shutil.which, [*programs, "ip"])):
        skip(f"needs the packages {packages} and iproute2")
    if os.geteuid() != 0 or subprocess.run([*unshare, "true"]).returncode != 0:
        skip("needs root, with the right to make namespaces")
    os.environ["OCTAFLOW_TEST_ISOLATED"] = "1"
    # The shell stays as the first process, to collect the orphans.
    os.execvp("unshare", [*unshare, "bash", "-c", '"$@"; exit', "-", sys.executable, *sys.argv])
