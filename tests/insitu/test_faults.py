"""Scripts and installations that are at fault."""

import shutil
import subprocess
import unittest
from unittest import mock

from catalyst_test import CASE, PLUGIN, SHIPPED, CatalystTest, require_plugin, scripts
from program import BAD_INPUT, OCTAFLOW, long_only


class BeforeTheFirstStep(CatalystTest):
    def check_refusal(self, script, *phrases, **options):
        run = self.run_case(CASE, settings=scripts(script), status=BAD_INPUT, **options)
        for phrase in phrases:
            self.assertEqual(run.process.stderr.count(phrase), 1, run.process.stderr)
        if (run.folder / "history.csv").exists():
            self.assertEqual(run.summary["steps"], 0)

    def test_missing_plugin(self):
        self.check_refusal(self.recorder(), "no Catalyst plug-in at absent.so", "unset it", ranks=2,
                           env={"OCTAFLOW_CATALYST_PLUGIN": "absent.so"})

    @long_only
    def test_damaged_plugin(self):
        damaged = self.write("damaged.so", "not a library, but long enough to be taken for one" * 9)
        self.check_refusal(self.recorder(), "invalid ELF header", "build again",
                           env={"OCTAFLOW_CATALYST_PLUGIN": str(damaged)})

    def test_missing_script(self):
        self.check_refusal("absent.py", "absent.py: No such file", "relative to the case", ranks=2)

    def test_syntax_error(self):
        self.check_refusal(self.script("bad.py", "a = 1\nb = (\n"), 'bad.py", line 2',
                           "SyntaxError", ranks=2)

    def test_exception_on_one_rank_while_loading(self):
        script = self.recorder(extra="if MPI.COMM_WORLD.rank == 1: import absent_module")
        self.check_refusal(script, "on rank 1", "No module named 'absent_module'", ranks=2)

    def test_pictures_without_a_display(self):
        self.check_refusal(SHIPPED / "slice.py", "DISPLAY is not set", "xvfb-run -a", ranks=2)
        self.run_case(CASE)  # the folder is still free

    @long_only
    def test_pictures_that_only_running_the_script_reveals(self):
        script = self.script("hidden.py", """\
            from paraview.simple import *
            kind = "PNG"
            CreateExtractor(kind, CreateView("RenderView"))
            """)
        self.check_refusal(script, "the display dead cannot be opened", env={"DISPLAY": "dead"})

    @long_only
    def test_later_screenshot_without_a_display(self):
        script = self.script("late.py", """\
            from paraview.simple import *
            def catalyst_execute(info):
                if info.timestep == 10:
                    SaveScreenshot("late.png", CreateView("RenderView"))
            """)
        self.check_refusal(script, "DISPLAY is not set")

    @long_only
    def test_wrong_channel(self):
        script = self.script("other.py", """\
            from paraview.simple import *
            TrivialProducer(registrationName="input")
            """)
        self.check_refusal(script, "named 'input'", "registrationName='grid'")

    def test_check_finds_a_syntax_error(self):
        self.script("bad.py", "b = (")
        case = self.write("test.yaml", CASE + "catalyst: {scripts: [bad.py]}\n")
        self.assertIn("SyntaxError", self.octaflow("check", case, status=BAD_INPUT).stderr)


class DuringTheRun(CatalystTest):
    def failing(self, name, condition, action, afterwards="pass"):
        return self.recorder(name, f"""\
            record = catalyst_execute

            def catalyst_execute(info):
                record(info)
                if {condition}:
                    {action}
                {afterwards}
            """)

    def test_failing_scripts_are_switched_off_and_the_others_go_on(self):
        raising = self.failing("raising", "info.timestep == 2", "raise ValueError('no ' + 'luck')")
        leaving = self.failing("leaving", "info.timestep == 3", "raise SystemExit")
        run = self.run_case(CASE, settings=scripts(raising, leaving, self.recorder()), ranks=2)
        for phrase in ("at step 2,", "ValueError: no luck", "at step 3,"):
            self.assertEqual(run.process.stderr.count(phrase), 1, run.process.stderr)
        self.assertEqual(self.recorded("raising")[0], [0, 1, 2])
        self.assertEqual(self.recorded("leaving")[0], [0, 1, 2, 3])
        self.assertEqual(self.recorded()[0], list(range(13)))

    @long_only
    def test_failure_on_one_rank_lets_the_run_finish(self):
        # The first rank's broadcast is never received, and must not reach the solver.
        script = self.failing("one", "(info.timestep, MPI.COMM_WORLD.rank) == (2, 1)", "1 / 0",
                              "MPI.COMM_WORLD.bcast('stray')")
        run = self.run_case(CASE, settings=scripts(script, SHIPPED / "slice_data.py"), ranks=2)
        self.assertIn("at step 2, on rank 1,", run.process.stderr)
        self.assertEqual(run.summary["steps"], 12)

    def test_failure_that_strands_the_other_rank_ends_the_job(self):
        script = self.failing("one", "(info.timestep, MPI.COMM_WORLD.rank) == (2, 1)", "1 / 0",
                              "MPI.COMM_WORLD.Barrier()")
        run = self.run_case(CASE, settings=scripts(script), ranks=2, status=BAD_INPUT, timeout=60,
                            env={"OCTAFLOW_CATALYST_PATIENCE": "0.5"})
        for phrase in ("on rank 1", "ZeroDivisionError", "--restart"):
            self.assertIn(phrase, run.process.stderr)


class Loading(CatalystTest):
    def test_plain_run_loads_nothing_of_paraview(self):
        run = self.run_case(CASE, env={"LD_DEBUG": "files"})
        self.assertIn("libp4est", run.process.stderr)
        self.assertNotRegex(run.process.stderr, "libvtk|libpython|octaflow-catalyst")

    @long_only
    def test_installation_can_be_moved(self):
        subprocess.run(["make", "-C", PLUGIN.parent, "install-exec", f"DESTDIR={self.folder}"],
                       check=True, stdout=subprocess.DEVNULL)
        installed, = self.folder.glob("**/bin/octaflow")
        with mock.patch("program.OCTAFLOW", str(installed)):
            self.run_case(CASE, settings=scripts(self.recorder(), every=12))
        self.assertEqual(self.recorded()[0], [0, 12])

    def test_program_alone_says_how_to_get_the_plugin(self):
        with mock.patch("program.OCTAFLOW", shutil.copy(OCTAFLOW, self.folder)):
            run = self.run_case(CASE, settings=scripts(self.recorder()), status=None)
        if run.process.returncode == 0:
            self.skipTest("it found the plug-in of an installed Octaflow")
        self.assertEqual(run.process.returncode, BAD_INPUT)
        self.assertIn("--with-paraview=DIR", run.process.stderr)


if __name__ == "__main__":
    require_plugin()
    unittest.main()
