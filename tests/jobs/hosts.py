"""Two hosts, as namespaces that one virtual cable joins to each other and to nothing else.

Each has a name, an address and shared memory of its own. Each also mounts the test's folder through
bindfs, with all that is awkward about a cluster's file system: its locks hold within the host, and
its cache does not notice what the other host writes.
"""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
from pathlib import Path

from cluster import output_of, wait_for

ADDRESSES = {"first": "192.0.2.1", "second": "192.0.2.2"}  # set aside for documentation


class Host:
    def __init__(self, name, scratch, shared):
        self.name, self.address, self.shared = name, ADDRESSES[name], shared
        self.anchor = subprocess.Popen(
            ["unshare", "--net", "--uts", "--ipc", "--mount", "sh", "-ec", f"""
             hostname {name}
             ip link set lo up
             mount -t tmpfs none /dev/shm
             mount --bind "$1/hosts" /etc/hosts
             mkdir -p "$1/{name}" && mount --bind "$2" "$1/{name}"
             bindfs -o kernel_cache,attr_timeout=0,entry_timeout=0 "$1/{name}" "$2"
             echo ready
             exec sleep infinity""", "-", scratch, shared], stdout=subprocess.PIPE, text=True)
        with self.anchor.stdout:
            if self.anchor.stdout.readline() != "ready\n":
                raise OSError(f"the host {name} did not start")
        self.network = os.readlink(f"/proc/{self.anchor.pid}/ns/net")
        self.handle = open(f"/proc/{self.anchor.pid}/ns/net", "rb")  # keeps the cable's end

    @property
    def prefix(self):
        """Runs the command that follows on this host, in the shared folder."""
        return ["nsenter", f"--target={self.anchor.pid}", "--net", "--uts", "--ipc", "--mount",
                "env", f"--chdir={self.shared}"]

    def processes(self, program=None):
        """All are descendants of this test, which has process ids of its own."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.readlink(process / "ns/net") == self.network and (
                        not program or (process / "exe").samefile(program)):
                    found.append(int(process.name))
        return found

    def bytes_received(self):
        link, = json.loads(output_of(*self.prefix, "ip", "-json", "-stats", "link", "show", "wire"))
        return link["stats64"]["rx"]["bytes"]

    def send(self, number, program=None):
        for process in self.processes(program):
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)

    def lose_power(self):
        """The other host gets no word of it: the cable stays plugged in, but falls silent."""
        if self.anchor.poll() is None:
            output_of(*self.prefix, "ip", "link", "set", "wire", "down")
            wait_for(lambda: self.send(signal.SIGKILL) or not self.processes(), "the host's end")
            self.anchor.wait()


class TwoHosts:
    def __init__(self, shared):
        self.scratch = tempfile.TemporaryDirectory(prefix="octaflow-hosts-")
        scratch = Path(self.scratch.name)
        (scratch / "hosts").write_text("127.0.0.1 localhost\n" + "".join(
            f"{address} {name}\n" for name, address in ADDRESSES.items()))
        self.first, self.second = hosts = [Host(name, scratch, shared) for name in ADDRESSES]
        output_of("ip", "link", "add", "wire", "netns", str(self.first.anchor.pid), "type", "veth",
                  "peer", "name", "wire", "netns", str(self.second.anchor.pid))
        for host in hosts:
            output_of(*host.prefix, "ip", "address", "add", f"{host.address}/30", "dev", "wire")
            output_of(*host.prefix, "ip", "link", "set", "wire", "up")
        # Stands in for ssh.
        self.agent = scratch / "agent"
        self.agent.write_text("#!/bin/sh\nhost=$1\nshift\ncase $host in\n" + "".join(
            f"{host.name}) exec {' '.join(host.prefix)} sh -c \"$*\" ;;\n" for host in hosts)
            + "esac\nexit 255\n")
        self.agent.chmod(0o755)

    def launcher(self, first, second):
        """An mpirun on the first host, with so many ranks on each."""
        settings = {"plm_rsh_agent": self.agent, "btl": "self,vader,tcp",
                    "btl_tcp_if_include": "wire", "oob_tcp_if_include": "wire",
                    # By default Open MPI takes eight minutes to give up on a silent host.
                    "oob_tcp_keepalive_time": 2, "oob_tcp_keepalive_intvl": 1,
                    "oob_tcp_keepalive_probes": 3}
        return [*self.first.prefix, "mpirun", "--host", f"first:{first},second:{second}",
                *(word for key, value in settings.items() for word in ("--mca", key, str(value)))]

    def stop(self):
        with self.first.handle, self.second.handle:
            self.first.lose_power()
            self.second.lose_power()
        self.scratch.cleanup()
