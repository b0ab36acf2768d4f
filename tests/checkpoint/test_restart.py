"""A run that is stopped, killed or starved of disk goes on to the result of an unbroken one."""

import itertools
import json
import math
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
import unittest
import zlib

import h5py

from program import (BAD_INPUT, CANNOT_WRITE, DIVERGED, IS_LONG, SOURCE, STOPPED, ProgramTest,
                     Results, kill, long_only, rank_ids, read_table, set_options)
from small_cases import CAVITY, SHEAR

TABLES = ["history.csv", "probes.csv", "forces.csv", "fluxes.csv", "lines/vertical.csv",
          "lines/history/vertical.csv"]
ENDLESS = {"time.end": 1e6}


def reseal(path):
    """Renews a checkpoint's first bytes, as doc/checkpoints.md describes them."""
    content = path.read_bytes()
    seal = f"Octaflow checkpoint\nbytes {len(content)}\ncrc32 {zlib.crc32(content[512:]):08x}\n"
    path.write_bytes(seal.encode().ljust(512, b"\0") + content[512:])


def end_beyond(results):
    """An output time a little after the newest checkpoint."""
    return (int(results.checkpoints[-1].stem[len("step-"):]) // 10 + 2) / 10


class RestartTest(ProgramTest):
    def begin(self, settings, ranks=2, output="out"):
        return self.start("run", self.write("test.yaml", CAVITY), "--output", output, "--restart",
                          *set_options(settings), ranks=ranks)

    def wait_for_checkpoint(self, process, output="out"):
        results = Results(self.folder / output)
        before = results.checkpoints[-1:]
        self.wait_until(lambda: results.checkpoints[-1:] > before, process)

    def assert_same_run(self, found, expected, tolerance=1e-12):
        for name in TABLES:
            table = found.table(name)
            for column, values in expected.table(name).items():
                self.assertEqual(len(table[column]), len(values), name)
                if tolerance <= 1e-12 or column != "pressure_iterations":
                    self.assertLessEqual(max(abs(a - b) for a, b in zip(table[column], values)),
                                         tolerance * max(1, *map(abs, values)), (name, column))
        self.assertEqual([(time, path.name) for time, path in found.snapshots],
                         [(time, path.name) for time, path in expected.snapshots])
        self.assertTrue(all(path.exists() for _, path in found.snapshots))
        for key in "status", "steps", "cells":
            self.assertEqual(found.summary[key], expected.summary[key])


class Continuing(RestartTest):
    def check_restart(self, settings, other_ranks=()):
        """Takes a finished run back to a checkpoint in its middle, between two output times."""
        settings = {"time": "{end: 0.6}", "checkpoint": "{interval: 0.23, keep: 9}", **settings}
        unbroken = self.run_case(CAVITY, settings=settings, output="unbroken", ranks=2)
        for ranks in (2, *other_ranks):
            copy = Results(shutil.copytree(unbroken.folder, self.folder / f"on-{ranks}"))
            for later in copy.checkpoints[1:]:
                later.unlink()
            self.run_case(CAVITY, "--restart", settings=settings, output=copy.folder, ranks=ranks)
            self.assert_same_run(copy, unbroken, 1e-12 if ranks == 2 else 1e-7)
            if ranks == 2:
                self.assertEqual(copy.summary["pressure_iterations"],
                                 unbroken.summary["pressure_iterations"])
        return unbroken

    def test_on_the_same_and_on_other_ranks(self):
        with_checkpoints = self.check_restart({}, other_ranks=(1, 3))
        without = self.run_case(CAVITY, settings={"time": "{end: 0.6}"}, ranks=2)
        self.assertEqual(with_checkpoints.history, without.history)

    def test_with_the_automatic_pressure_tolerance_and_imex(self):
        self.check_restart({"pressure.tolerance": "auto", "time.scheme": "imex"})

    def test_with_adaptivity(self):
        unbroken = self.check_restart({"adapt": "{every: 3, max_refine: 2, max_cells: 4000}"},
                                      other_ranks=(3,))
        history = unbroken.history
        self.assertGreater(len({cells for cells, time in zip(history["cells"], history["time"])
                                if time > 0.25}), 1)

    def test_a_finished_run_is_extended_and_changes_are_reported(self):
        unbroken = self.run_case(CAVITY, settings={"time.end": 0.4}, output="unbroken")
        first = self.run_case(CAVITY, "--restart")
        summary = first.summary
        again = self.run_case(CAVITY, "--restart")
        for key in "steps", "kinetic_energy", "probes", "forces":
            self.assertEqual(again.summary[key], summary[key])
        extended = self.run_case(CAVITY, "--restart", settings={"time.end": 0.4})
        self.assertIn("Changed since the checkpoint: time.end: 0.2 -> 0.4", extended.process.stdout)
        self.assert_same_run(extended, unbroken)

        changed = self.run_case(CAVITY, "--restart", settings={
            "time.end": 0.5, "time.scheme": "imex", "monitors.probes.new": "[0.1, 0.1, 0.1]"})
        self.assertEqual(changed.table("probes.until-step-40.csv"), unbroken.table("probes.csv"))
        self.assertEqual(changed.table("probes.csv")["step"], list(range(41, 51)))
        self.assertEqual([path.name for path in changed.checkpoints],
                         ["step-0000000040.h5", "step-0000000050.h5"])

    @long_only
    def test_each_kind_of_history_follows_each_other(self):
        """The checkpoint lacks the next scheme's fields. The flow is steady and exact."""
        schemes = ["order: 2", "scheme: imex", "scheme: implicit", "order: 2", "order: 1",
                   "scheme: imex", "order: 2"]
        for part, scheme in enumerate(schemes, 1):
            time = f"{{end: {part / 50}, step: 0.01, {scheme}}}"
            summary = self.run_case(SHEAR, "--restart", settings={
                "time": time, "exact": "{velocity: [y, 0, 0]}"}).summary
            self.assertEqual(summary["steps"], 2 * part)
            self.assertLess(summary["errors"]["velocity_l2"], 1e-9, scheme)

    def test_another_mesh_or_an_earlier_end_is_refused(self):
        results = self.run_case(CAVITY)
        before = results.contents()
        for key, value, expected in [("mesh.refine", 1, "mesh.refine: 0 -> 1"),
                                     ("mesh.box.max", "[2, 1, 1]", "not the mesh"),
                                     ("mesh.regions[0].refine", 2, "not the mesh"),
                                     ("time.end", 0.1, "already at time 0.2")]:
            refusal = self.run_case(CAVITY, "--restart", settings={key: value}, status=BAD_INPUT)
            self.assertIn(expected, refusal.process.stderr)
        self.assertEqual(results.contents(), before)


class AutomaticScheme(RestartTest):
    """The stream swings from rest to full speed and back, so the scheme changes both ways."""

    CASE = """
mesh: {box: {cells: [4, 24, 2], max: [0.125, 1, 1], periodic: [x, z],
             grading: {y: {ratio: 2, towards: both}}}}
fluid: {viscosity: 0.02, force: ["1.5*sin(t)*(1 + 0.1*sin(16*pi*x)*y)", 0, 0]}
initial: {velocity: [0, 0, "y*(1 - y)"]}
boundaries: {default: {type: wall}}
time: {end: 5}
monitors: {probes: {a: [0.1, 0.3, 0.5]}, forces: [ymin]}
output: {format: none}
checkpoint: {keep: 99}
"""

    def test_a_restart_continues_bit_for_bit_from_each_change(self):
        unbroken = self.run_case(self.CASE, output="unbroken")
        changes = re.findall(r"Scheme +(\S+) after step (\d+), t = (\S+)", unbroken.process.stdout)
        self.assertEqual([scheme for scheme, _, _ in changes], ["explicit-star", "imex"])
        self.assertEqual(unbroken.summary["scheme"], "imex")
        for scheme, step, when in changes:
            settings = {"checkpoint": f"{{interval: {when} - 1e-4, keep: 99}}"}
            results = self.run_case(self.CASE, settings=settings, output=scheme)
            for later in results.checkpoints[1:]:
                later.unlink()
            self.assertEqual(results.checkpoints[0].stem, f"step-{int(step):010}")
            self.run_case(self.CASE, "--restart", output=scheme)
            for name in "history.csv", "probes.csv", "forces.csv":
                self.assertEqual(results.table(name), unbroken.table(name), (scheme, name))

    def test_a_changed_grading_is_refused(self):
        self.run_case(self.CASE, settings={"time.end": 0.1})
        refused = self.run_case(self.CASE, "--restart", status=BAD_INPUT,
                                settings={"mesh.box.grading.y.ratio": 2.001})
        self.assertIn("mesh.box.grading.y.ratio: 2 -> 2.001", refused.process.stderr)


class KeptCheckpoints(RestartTest):
    """test_kept_state.c compares every value that they load."""

    CASE = SOURCE / "tests/checkpoint/kept/channel.yaml"
    PATHS = sorted(SOURCE.glob("tests/checkpoint/kept/*.h5"))

    def resume(self, path, settings, **options):
        self.write(f"{path.stem}/checkpoints/step-0000000005.h5", path.read_bytes())
        return self.run_case(self.CASE, "--restart", settings=settings, output=path.stem, **options)

    def test_every_format_has_one(self):
        with h5py.File(self.run_case(self.CASE).checkpoints[-1]) as file:
            newest = file["format"][0]
        self.assertEqual([path.stem for path in self.PATHS],
                         [f"format-{number}" for number in range(1, newest + 1)])

    def test_a_released_run_keeps_its_scheme_until_it_is_told_to_choose(self):
        settings = {"time.step": "auto", "fluid.viscosity": 1}
        first = self.resume(self.PATHS[0], settings | {"time.end": 1})
        self.assertEqual(first.summary["scheme"], "explicit-star")
        for later, scheme in [({"time.end": 2}, "explicit-star"),
                              ({"time.end": 9, "time.scheme": "auto"}, "imex")]:
            results = self.run_case(self.CASE, "--restart", settings=settings | later,
                                    output=first.folder)
            self.assertEqual(results.summary["scheme"], scheme)

    def test_the_velocity_resumes_where_it_was_stored(self):
        for path in self.PATHS:
            places, stored = {}, {}
            with h5py.File(path) as file:
                for leaf, (tree, level, *corner) in enumerate(file["mesh/leaves"][:].tolist()):
                    for node, (k, j, i) in enumerate(itertools.product(range(3), repeat=3)):
                        x, y, z = ((at + by / 2) / 2**level for at, by in zip(corner, (i, j, k)))
                        name = f"leaf{leaf}_node{node}"
                        places[name] = [tree + x, y, z]
                        stored[name] = [file[f"fields/velocity_{axis}"][leaf, node]
                                        for axis in "xyz"]
            probes = self.resume(path, {"monitors.probes": json.dumps(places)}).summary["probes"]
            for name, velocity in stored.items():
                self.assertLess(math.dist(probes[name]["velocity"], velocity), 1e-13, name)

    def test_the_steps_that_follow_are_those_of_the_release_that_wrote_it(self):
        for path in self.PATHS:
            probes = self.resume(path, {"time.end": 10}, ranks=2).table("probes.csv")
            self.assertEqual(probes["step"], list(range(6, 501)))
            for column, unbroken in read_table(path.with_suffix(".csv")).items():
                for found, expected in zip(probes[column], unbroken):
                    self.assertAlmostEqual(found, expected, delta=1e-4, msg=column)
            self.assertAlmostEqual(probes["u_centre"][-1], 0.5, delta=0.003)  # plane Couette flow


class Stopping(RestartTest):
    def test_every_trigger_stops_with_a_checkpoint_and_loses_no_step(self):
        settings = {**ENDLESS, "checkpoint.interval": 0.05}
        results = Results(self.folder / "out")
        for reason, request in [
            ("signal", lambda process: os.kill(rank_ids(process)[-1], signal.SIGUSR1)),
            ("stop_file", lambda process: (results.folder / "STOP").touch()),
            ("signal", lambda process: os.kill(rank_ids(process)[0], signal.SIGTERM)),
        ]:
            process = self.begin(settings)
            self.wait_for_checkpoint(process)
            request(process)
            self.finish(process, STOPPED)
            summary = results.summary
            self.assertEqual((summary["status"], summary["reason"]), ("stopped", reason))
            self.assertEqual(results.checkpoints[-1].name, f"step-{summary['steps']:010}.h5")
        self.finish(self.begin({**ENDLESS, "checkpoint.wall_time": 0.001}), STOPPED)
        self.assertEqual((results.summary["reason"], results.summary["steps"]),
                         ("wall_time", summary["steps"] + 1))

        end = {"time.end": end_beyond(results)}
        self.finish(self.begin(end))
        self.assert_same_run(results, self.run_case(CAVITY, settings=end, output="whole", ranks=2))

    def test_a_second_run_cannot_enter_the_folder(self):
        first = self.begin({**ENDLESS, "checkpoint.interval": 0.05}, ranks=1)
        self.wait_for_checkpoint(first)
        first.send_signal(signal.SIGSTOP)
        refusal = self.run_case(CAVITY, "--overwrite", status=BAD_INPUT)
        self.assertIn(f"in use by another run (process {first.pid} ", refusal.process.stderr)
        self.assertTrue(refusal.checkpoints)

    def test_a_run_that_has_lost_its_folder_writes_nothing_more(self):
        """The test signs the lock, as a run on another host does after ten seconds of silence."""
        process = self.begin({**ENDLESS, "checkpoint.interval": 0.05}, ranks=1)
        self.wait_for_checkpoint(process)
        lock = self.folder / "out/.lock"
        lock.write_text(12 * " " + " (process 7 on elsewhere)")
        errors = self.finish(process, CANNOT_WRITE, timeout=60).stderr
        self.assertIn("another run (process 7 on elsewhere) has taken out over", errors)
        self.assertIn("elsewhere", lock.read_text())
        self.assertFalse((self.folder / "out/summary.json").exists())

    def test_killed_again_and_again(self):
        """Thirty times in `make check-long`; otherwise nine, or until both kinds of file tore."""
        settings = {**ENDLESS, "checkpoint.interval": 0.03}
        results, chance = Results(self.folder / "out"), random.Random(6)
        torn = set()
        for attempt in range(30):
            process = self.begin(settings)
            self.wait_until(lambda: self.is_locked_by(process), process)
            if attempt % 3 == 0:
                time.sleep(chance.uniform(0, 0.15 if attempt else 0.01))
            else:
                self.wait_for_checkpoint(process)
                unfinished = ["checkpoints", "fields"][attempt % 3 - 1] + "/*.partial*"
                self.freeze_while_it_exists(process, results.folder, unfinished)
            self.assertIsNone(process.poll(), process.poll() and process.communicate())
            kill(process)
            torn |= {path.parent.name for path in results.folder.glob("*/*.partial*")}
            if attempt >= 8 and {"checkpoints", "fields"} <= torn and not IS_LONG:
                break
        self.assertLessEqual({"checkpoints", "fields"}, torn)

        settings["time.end"] = end_beyond(results)
        self.assertNotIn("warning", self.finish(self.begin(settings)).stderr)
        unbroken = self.run_case(CAVITY, settings=settings, output="unbroken", ranks=2)
        self.assert_same_run(results, unbroken)
        self.assertEqual(set(results.contents()), set(unbroken.contents()))

    def freeze_while_it_exists(self, process, folder, pattern):
        """Such a file may live for less time than a kill takes to arrive."""
        ranks = rank_ids(process)
        while process.poll() is None:
            if any(folder.glob(pattern)):
                for rank in ranks:
                    os.kill(rank, signal.SIGSTOP)
                if any(folder.glob(pattern)):
                    return
                for rank in ranks:
                    os.kill(rank, signal.SIGCONT)

    def is_locked_by(self, process):
        lock = self.folder / "out/.lock"
        holder = lock.read_text() if lock.exists() else ""
        return any(f"process {rank} " in holder for rank in rank_ids(process))


class Damage(RestartTest):
    SETTINGS = {"checkpoint.interval": 0.07}

    def test_a_damaged_checkpoint_is_named_and_the_one_before_is_used(self):
        unbroken = self.run_case(CAVITY, settings=self.SETTINGS, output="unbroken", ranks=2)
        content = unbroken.checkpoints[-1].read_bytes()
        middle = len(content) // 2
        for name, damaged in [
            ("truncated", content[:middle]),
            ("flipped", content[:middle] + bytes([content[middle] ^ 4]) + content[middle + 1:]),
        ]:
            copy = Results(shutil.copytree(unbroken.folder, self.folder / name))
            newest = copy.checkpoints[-1]
            newest.write_bytes(damaged)
            process = self.finish(self.begin(self.SETTINGS, output=name))
            self.assertIn(f"{newest.name} is damaged", process.stderr)
            self.assertIn("step-0000000014.h5", process.stdout)
            self.assert_same_run(copy, unbroken)
            self.assertEqual(newest.with_suffix(".h5.damaged").read_bytes(), damaged)

        for path, damaged in zip(unbroken.checkpoints, [b"", content[:-1]]):
            path.write_bytes(damaged)
        before = unbroken.contents()
        refusal = self.finish(self.begin(self.SETTINGS, output="unbroken"), BAD_INPUT)
        self.assertRegex(refusal.stderr, "no checkpoint in .* is sound")
        self.assertEqual(unbroken.contents(), before)

    def test_a_sealed_checkpoint_with_a_later_format_or_impossible_content_is_refused(self):
        newest = self.run_case(CAVITY, settings=self.SETTINGS).checkpoints[-1]
        content = newest.read_bytes()
        for dataset, value, expected in [("format", 3, "has format 3"),
                                         ("values/step", 2**60, "impossible"),
                                         ("mesh/leaves", 7, "do not fill the mesh")]:
            newest.write_bytes(content)
            with h5py.File(newest, "r+") as file:
                file[dataset][0] = value
            reseal(newest)
            refusal = self.run_case(CAVITY, "--restart", status=BAD_INPUT)
            self.assertRegex(refusal.process.stderr, f"error: .*{newest.name}.*{expected}")

    def test_a_checkpoint_that_lacks_a_field_or_a_number_is_refused(self):
        for scheme, other, datasets in [
            ("explicit-star", None, ["fields/pressure_2", "fields/acceleration_2_y", "values"]),
            ("imex", None, ["fields/previous_velocity_x", "values/scheme", "values/step_size"]),
            ("implicit", None, ["fields/predictor_z"]),
            ("explicit", "imex", ["fields/velocity_y"]),
        ]:
            results = self.run_case(SHEAR, settings={"time.scheme": scheme}, output=scheme)
            newest = results.checkpoints[-1]
            content = newest.read_bytes()
            for dataset in datasets:
                newest.write_bytes(content)
                with h5py.File(newest, "r+") as file:
                    del file[dataset]
                reseal(newest)
                before = results.contents()
                errors = self.run_case(SHEAR, "--restart", output=scheme, status=BAD_INPUT, ranks=2,
                                       settings={"time.scheme": other or scheme}).process.stderr
                self.assertRegex(errors, f"error: .*{newest.name}.*{dataset}.* is missing")
                self.assertEqual(errors.count("error:"), 1)
                self.assertEqual(results.contents(), before)

    def test_a_blow_up_does_not_push_the_good_checkpoint_out(self):
        every_step = {"checkpoint": "{interval: 0.001, keep: 1}", "output.interval": "null"}
        results = self.run_case(CAVITY, settings=every_step)
        self.run_case(CAVITY, "--restart", status=DIVERGED,
                      settings={**every_step, "time": "{end: 1000, step: 0.12}"})
        with h5py.File(results.checkpoints[-1]) as file:
            self.assertLess(max(abs(file[f"fields/velocity_{axis}"][:]).max() for axis in "xyz"),
                            1.05)

    def test_a_failed_write_on_any_rank_gives_status_4_and_spares_the_checkpoints(self):
        settings = {**ENDLESS, "checkpoint.interval": 0.05, "output.interval": "null"}
        results = Results(self.folder / "out")
        for rank in 0, 1:
            process = self.begin(settings)
            self.wait_for_checkpoint(process)
            resource.prlimit(rank_ids(process)[rank], resource.RLIMIT_FSIZE, (100000, 100000))
            errors = self.finish(process, CANNOT_WRITE, timeout=50).stderr
            self.assertRegex(errors, "cannot write out/checkpoints/step.*File too large")
            self.assertEqual(errors.count("error:"), 1)
            self.assertEqual(results.summary["status"], "failed")
            self.assertEqual(sorted(results.folder.glob("checkpoints/*")), results.checkpoints)
        end = end_beyond(results)
        self.assertNotIn("warning", self.finish(self.begin({"time.end": end})).stderr)
        self.assertEqual(results.history["step"], list(range(1, round(100 * end) + 1)))

    def test_an_unwritable_folder_gives_status_4(self):
        self.write("file", "")
        self.write("out/fields", "")
        for output in "file/out", "out":
            errors = self.finish(self.begin({}, output=output), CANNOT_WRITE).stderr
            self.assertRegex(errors, f"cannot write {output}.*: Not a directory")

    def test_what_cannot_be_written_later_shows_before_anything_is_removed(self):
        small_files = ["prlimit", "--fsize=100000"]
        results = self.run_case(CAVITY)
        before = results.contents()
        refusal = self.run_case(CAVITY, "--overwrite", prefix=small_files, status=CANNOT_WRITE,
                                env={"PMIX_MCA_gds": "hash", "OMPI_MCA_btl": "self"})  # no files
        self.assertRegex(refusal.process.stderr, "cannot write out/checkpoints.*File too large")
        before["summary.earlier.json"] = before.pop("summary.json")
        self.assertEqual(results.contents(), before)
        more = {**ENDLESS, "output.surfaces": "[ymax]"}
        for subfolder in "fields", "lines", "surfaces":
            shutil.rmtree(results.folder / subfolder, ignore_errors=True)
            self.write(f"out/{subfolder}", "")
            before = results.contents()
            refusal = self.run_case(CAVITY, "--restart", settings=more, status=CANNOT_WRITE)
            self.assertIn(f"cannot write out/{subfolder}", refusal.process.stderr)
            self.assertEqual(results.contents(), before)
            (results.folder / subfolder).unlink()

    def test_a_run_that_needs_a_checkpoint_only_if_stopped_is_warned(self):
        self.write("out/checkpoints", "")
        errors = self.run_case(SHEAR, settings={"output.format": "none"}).process.stderr
        self.assertRegex(errors, "warning: .*no checkpoint: cannot write out/checkpoints")

    def test_any_name_of_a_folder_suits_both_of_open_mpis_file_layers(self):
        output = "/".join(["12:30", *5 * [250 * "x"]])
        for end, layer in (0.02, "ompio"), (0.04, "^ompio"):
            results = self.run_case(SHEAR, "--restart", output=output, ranks=2,
                                    settings={"time.end": end, "output.format": "vtkhdf"},
                                    env={"OMPI_MCA_io": layer})
        self.assertIn("step-0000000002.h5", results.process.stdout)
        self.assertEqual(len(results.checkpoints), 2)

    def on_small_disk(self, size):
        """A prefix that mounts it as disk/, and afterwards copies disk/out to out."""
        (self.folder / "disk").mkdir()
        prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c",
                  f'mount -t tmpfs -o size={size} none disk && "$@"; status=$?; '
                  'cp -r disk/out . 2>/dev/null; exit $status', "sh"]
        if subprocess.run([*prefix, "true"], cwd=self.folder, capture_output=True).returncode:
            self.skipTest("cannot mount a small disk here")
        return prefix

    def test_a_disk_without_room_for_one_checkpoint_shows_before_the_first_step(self):
        process = self.run_case(CAVITY, settings={"output.format": "none", "checkpoint.keep": 1},
                                output="disk/out", prefix=self.on_small_disk("200k"),
                                status=CANNOT_WRITE).process
        self.assertRegex(process.stderr, r"checkpoint of [\d.]+ MB into disk/out: .* only")
        self.assertEqual(Results(self.folder / "out").summary["steps"], 0)

    def test_a_full_disk_gives_status_4_and_spares_the_checkpoints(self):
        settings = {**ENDLESS, "checkpoint": "{interval: 0.05, keep: 1000}"}
        process = self.run_case(CAVITY, settings=settings, output="disk/out", ranks=2,
                                prefix=self.on_small_disk("2m"), status=CANNOT_WRITE,
                                env={"TMPDIR": str(self.folder)}).process
        self.assertRegex(process.stderr, "cannot write .*(No space left on device|may be full)")
        end = {"time.end": end_beyond(Results(self.folder / "out"))}
        self.assertNotIn("warning", self.finish(self.begin(end)).stderr)
        self.assert_same_run(Results(self.folder / "out"),
                             self.run_case(CAVITY, settings=end, output="unbroken", ranks=2))


if __name__ == "__main__":
    unittest.main()
