"""Live connections. ParaView's client listens on every address, so the test runs in a network
namespace that has nothing but loopback."""

import json
import os
import queue
import signal
import socket
import subprocess
import sys
import threading
import time
import unittest
from pathlib import Path

from catalyst_test import CASE, CatalystTest, require_plugin, scripts, skip
from program import STOPPED, Results, long_only, rank_ids, set_options

PORT = 22222
LIVE = {"catalyst.live": f"localhost:{PORT}"}
STEP = 1 / 128

# A flow that never settles, so that no two updates are alike.
ENDLESS = {"time.end": 1e5, "time.step": STEP, "boundaries.ymax.velocity": "['sin(t)', 0, 0]"}


class Lines:
    """Collects a stream's lines in the background."""

    def __init__(self, stream):
        self.lines = queue.Queue()
        self.reader = threading.Thread(target=self.collect, args=[stream], daemon=True)
        self.reader.start()

    def collect(self, stream):
        for line in stream:
            self.lines.put(line)

    def next_with(self, phrase):
        deadline = time.monotonic() + 60
        while phrase not in (line := self.lines.get(timeout=max(0, deadline - time.monotonic()))):
            pass
        return line


class Client:
    def __init__(self, test):
        self.process = subprocess.Popen(
            ["pvpython", Path(__file__).with_name("live_client.py"), str(PORT)], text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        self.output = Lines(self.process.stdout)
        test.addCleanup(self.kill)

    def say(self, commands):
        print(commands, file=self.process.stdin, flush=True)

    def receive(self):
        return json.loads(self.output.next_with('"time"'))

    def kill(self):
        if self.process.returncode is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.output.reader.join()
            self.process.communicate()


class Live(CatalystTest):
    def begin(self, settings, ranks):
        case = self.write("test.yaml", CASE)
        process = self.start("run", case, "--output", "out", ranks=ranks,
                             *set_options({**ENDLESS, **settings}),
                             env={"OCTAFLOW_CATALYST_PATIENCE": "3"})
        return process, Lines(process.stdout)

    def pause(self, client, log):
        client.say("pause")
        return int(log.next_with("Live: paused at step").split()[-1])

    @long_only
    def test_clients_watch_pause_resume_die_and_freeze(self):
        run, log = self.begin({**LIVE, "catalyst.every": 5}, ranks=2)
        log.next_with("Live: looking")
        client = Client(self)
        updates = [client.receive() for _ in range(4)]
        for earlier, later in zip(updates, updates[1:]):
            self.assertGreater(later["time"], earlier["time"])
            self.assertNotEqual(later["pressure"], earlier["pressure"])
            self.assertEqual((later["cells"], later["ranks"]), (512, [0, 1]))

        step = self.pause(client, log)
        while client.receive()["time"] < (step - 0.5) * STEP:
            pass
        time.sleep(0.5)
        self.assertTrue(client.output.lines.empty())
        self.assertLessEqual(Results(self.folder / "out").history["step"][-1], step)
        client.say("resume")
        log.next_with("Live: resumed")
        self.assertGreater(client.receive()["time"], step * STEP)

        client.say("pause resume")  # so quickly that the run never sees the pause
        self.assertGreater(self.pause(client, log), step)
        client.kill()
        log.next_with("Live: disconnected")

        client = Client(self)
        client.receive()
        os.killpg(client.process.pid, signal.SIGSTOP)
        log.next_with("Live: disconnected")
        client.kill()

        client = Client(self)
        client.receive()
        step = self.pause(client, log)
        os.kill(rank_ids(run)[-1], signal.SIGUSR1)
        log.reader.join(60)
        self.assertNotRegex(self.finish(run, STOPPED).stderr, r"ERR\||WARN\|")
        watched = Results(self.folder / "out")
        self.assertEqual(watched.summary["steps"], step)

        plain = self.run_case(CASE, settings={**ENDLESS, "time.end": step * STEP}, output="plain",
                              ranks=2)
        self.assertEqual(watched.history["kinetic_energy"], plain.history["kinetic_energy"])

    def test_script_can_ask_for_live(self):
        script = self.recorder(extra=f"""\
            options.EnableCatalystLive = 1
            options.CatalystLiveURL = "localhost:{PORT}"
            """)
        client = Client(self)
        run, log = self.begin(scripts(script), ranks=1)
        self.assertEqual(client.receive()["cells"], 512)
        client.kill()
        log.next_with("Live: disconnected")
        run.terminate()
        log.reader.join(60)
        self.finish(run, STOPPED)

    def test_something_else_on_the_port_is_reported_once(self):
        with socket.create_server(("127.0.0.1", PORT)):
            run = self.run_case(CASE, settings=LIVE, env={"OCTAFLOW_CATALYST_PATIENCE": "0.2"})
        self.assertEqual(run.process.stderr.count("no ParaView"), 1, run.process.stderr)

    def test_live_is_off_unless_asked_for(self):
        with socket.create_server(("127.0.0.1", PORT)) as server:
            self.run_case(CASE, settings=scripts(self.recorder()))
            server.setblocking(False)
            self.assertRaises(BlockingIOError, server.accept)


def enter_network_namespace():
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    if os.environ.get("OCTAFLOW_TEST_ISOLATED"):
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        return
    unshare = ["unshare", "--net"] + (["--map-root-user"] if os.geteuid() else [])
    if subprocess.run([*unshare, "ip", "link", "set", "lo", "up"]).returncode != 0:
        skip("cannot make a network namespace")
    os.environ.update(OCTAFLOW_TEST_ISOLATED="1", OMPI_MCA_oob_tcp_if_include="lo")
    os.execvp("unshare", [*unshare, sys.executable, *sys.argv])


if __name__ == "__main__":
    require_plugin()
    enter_network_namespace()
    unittest.main()
